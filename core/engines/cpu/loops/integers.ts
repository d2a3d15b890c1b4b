import { loopOn } from './shapes.ts';
import { sweep } from './sweeps.ts';
import type { Loops } from './table.ts';

const signed = loopOn('i32', 'i32');
const unsigned = loopOn('u32', 'i32');

/** These do not depend on the sign. */
export const WORD_LOOPS = {
  add: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] + b[l]) | 0)),
  sub: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] - b[l]) | 0)),
  mul: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => Math.imul(a[l], b[l]))),
  mad: signed((r, a, b, c) => (lanes, n) => sweep(r, lanes, n, (l) => (Math.imul(a[l], b[l]) + c[l]) | 0)),
  neg: signed((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => (0 - a[l]) | 0)),
  and: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] & b[l])),
  or: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] | b[l])),
  xor: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] ^ b[l])),
  shl: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] << b[l])),
  not: signed((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => ~a[l])),
  leadingZeros: signed((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.clz32(a[l]))),
  eq: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] === b[l] ? 1 : 0))),
  ne: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] !== b[l] ? 1 : 0))),
} satisfies Loops;

export const BOOLEAN_LOOPS = {
  ...WORD_LOOPS,
  not: signed((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] ^ 1)),
} satisfies Loops;

export const SIGNED_LOOPS = {
  div: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] / (b[l] || 1)) | 0)),
  rem: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] % b[l]) | 0)),
  abs: signed((r, a) => (lanes, n) => sweep(r, lanes, n, (l) => Math.abs(a[l]) | 0)),
  min: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => Math.min(a[l], b[l]))),
  max: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => Math.max(a[l], b[l]))),
  shr: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => a[l] >> b[l])),
  lt: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] < b[l] ? 1 : 0))),
  le: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] <= b[l] ? 1 : 0))),
  gt: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] > b[l] ? 1 : 0))),
  ge: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] >= b[l] ? 1 : 0))),
} satisfies Loops;

export const UNSIGNED_LOOPS = {
  div: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] / (b[l] || 1)) | 0)),
  rem: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] % b[l]) | 0)),
  min: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => Math.min(a[l], b[l]) | 0)),
  max: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => Math.max(a[l], b[l]) | 0)),
  shr: signed((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] >>> b[l]) | 0)),
  lt: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] < b[l] ? 1 : 0))),
  le: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] <= b[l] ? 1 : 0))),
  gt: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] > b[l] ? 1 : 0))),
  ge: unsigned((r, a, b) => (lanes, n) => sweep(r, lanes, n, (l) => (a[l] >= b[l] ? 1 : 0))),
} satisfies Loops;
