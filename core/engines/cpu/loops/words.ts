import type { LoopMaker } from '../program.ts';
import { loopOn } from './shapes.ts';
import { sweep } from './sweeps.ts';

const words = loopOn('i32', 'i32');
const unsigned = loopOn('u32', 'i32');
const fromFloats = loopOn('f32', 'i32');

const below = (index: number, length: number): number => (index < length ? index : Math.max(length - 1, 0));
/** Truncating to 32 bits afterwards makes NaN zero. */
const saturated = (value: number, low: number, high: number): number =>
  value < low ? low : value > high ? high : value;

export const MOVES = {
  copy: words((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => a[l])),
  select: words((r, a, b, c) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] ? b[l] : c[l]))),
  clampIndex: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => below(a[l], b[l]) | 0)),
} satisfies Record<string, LoopMaker>;

/** Named by the two types. */
export const CONVERSIONS = {
  'i32 f32': loopOn('i32', 'f32')((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => a[l])),
  'u32 f32': loopOn('u32', 'f32')((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => a[l])),
  'f32 i32': fromFloats(
    (r, a) => (lanes, n) => sweep(r, lanes, n, (l) => saturated(a[l], -(2 ** 31), 2 ** 31 - 1) | 0),
  ),
  'f32 u32': fromFloats((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => saturated(a[l], 0, 2 ** 32 - 1) | 0)),
} satisfies Record<string, LoopMaker>;
