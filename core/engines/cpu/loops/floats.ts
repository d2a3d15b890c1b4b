import type { LoopMaker } from '../program.ts';
import { flush } from './denormals.ts';
import { loopOn } from './shapes.ts';
import { sweep } from './sweeps.ts';
import type { Loops } from './table.ts';

const floats = loopOn('f32', 'f32');
const predicate = loopOn('f32', 'i32');
const bits = loopOn('i32', 'i32');

const lesser = (a: number, b: number): number => (a < b ? a : b < a ? b : tied(a, b, Math.min));
const greater = (a: number, b: number): number => (a > b ? a : b > a ? b : tied(a, b, Math.max));
const power = (a: number, b: number): number => (a < 0 ? Number.NaN : Math.abs(a) ** b);

/** Equal operands may be zeros of either sign. Otherwise one is NaN, and the other wins. */
function tied(a: number, b: number, choose: (a: number, b: number) => number): number {
  return a === b ? choose(a, b) : Number.isNaN(a) ? b : a;
}

export const FLOAT_LOOPS = {
  add: floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(flush(a[l]) + flush(b[l])))),
  sub: floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(flush(a[l]) - flush(b[l])))),
  mul: floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(flush(a[l]) * flush(b[l])))),
  div: floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(flush(a[l]) / flush(b[l])))),
  mad: floats(
    (r, a, b, c) => (lanes, n) =>
      sweep(r, lanes, n, (l) => flush(flush(Math.fround(flush(a[l]) * flush(b[l]))) + flush(c[l]))),
  ),
  neg: bits((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] ^ (1 << 31))),
  abs: bits((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] & 0x7fffffff)),
  min: floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => lesser(flush(a[l]), flush(b[l])))),
  max: floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => greater(flush(a[l]), flush(b[l])))),
  saturate: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => (flush(a[l]) > 0 ? Math.min(flush(a[l]), 1) : 0))),
  floor: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.floor(flush(a[l])))),
  ceil: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.ceil(flush(a[l])))),
  trunc: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.trunc(flush(a[l])))),
  fract: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => flush(a[l]) - Math.floor(flush(a[l])))),
  sqrt: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.sqrt(flush(a[l])))),
  rsqrt: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => 1 / Math.sqrt(flush(a[l])))),
  sin: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.sin(flush(a[l])))),
  cos: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.cos(flush(a[l])))),
  exp: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => flush(Math.exp(flush(a[l]))))),
  exp2: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => flush(2 ** flush(a[l])))),
  log: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.log(flush(a[l])))),
  log2: floats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.log2(flush(a[l])))),
  pow: floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(power(flush(a[l]), flush(b[l]))))),
  isNan: bits((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => ((a[l] & 0x7fffffff) > 0x7f800000 ? 1 : 0))),
  isInf: bits((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => ((a[l] & 0x7fffffff) === 0x7f800000 ? 1 : 0))),
  eq: predicate((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (flush(a[l]) === flush(b[l]) ? 1 : 0))),
  ne: predicate((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (flush(a[l]) !== flush(b[l]) ? 1 : 0))),
  lt: predicate((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (flush(a[l]) < flush(b[l]) ? 1 : 0))),
  le: predicate((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (flush(a[l]) <= flush(b[l]) ? 1 : 0))),
  gt: predicate((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (flush(a[l]) > flush(b[l]) ? 1 : 0))),
  ge: predicate((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (flush(a[l]) >= flush(b[l]) ? 1 : 0))),
} satisfies Loops;

/** What can stand in for a loop whose operands are known not to be denormal. */
export const ON_FLUSHED_OPERANDS: ReadonlyMap<LoopMaker, LoopMaker> = new Map([
  [FLOAT_LOOPS.add, floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(a[l] + b[l])))],
  [FLOAT_LOOPS.sub, floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(a[l] - b[l])))],
  [FLOAT_LOOPS.mul, floats((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => flush(a[l] * b[l])))],
  [
    FLOAT_LOOPS.mad,
    floats((r, a, b, c) => (lanes, n) => sweep(r, lanes, n, (l) => flush(flush(Math.fround(a[l] * b[l])) + c[l]))),
  ],
]);
