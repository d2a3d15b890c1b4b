/** Comparisons that sort lanes for a branch directly, without writing a boolean first. */
import type { LoopMaker, TestMaker } from '../program.ts';
import { flush } from './denormals.ts';
import { FLOAT_LOOPS } from './floats.ts';
import { SIGNED_LOOPS, UNSIGNED_LOOPS, WORD_LOOPS } from './integers.ts';
import { testOn } from './shapes.ts';
import { sift } from './sweeps.ts';

const [testFloats, testSigned, testUnsigned] = [testOn('f32'), testOn('i32'), testOn('u32')];

const FLOAT_TESTS = {
  eq: testFloats((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => flush(a[l]) === flush(b[l]))),
  ne: testFloats((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => flush(a[l]) !== flush(b[l]))),
  lt: testFloats((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => flush(a[l]) < flush(b[l]))),
  le: testFloats((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => flush(a[l]) <= flush(b[l]))),
  gt: testFloats((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => flush(a[l]) > flush(b[l]))),
  ge: testFloats((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => flush(a[l]) >= flush(b[l]))),
} satisfies Record<string, TestMaker>;

const WORD_TESTS = {
  eq: testSigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] === b[l])),
  ne: testSigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] !== b[l])),
} satisfies Record<string, TestMaker>;

const SIGNED_TESTS = {
  lt: testSigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] < b[l])),
  le: testSigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] <= b[l])),
  gt: testSigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] > b[l])),
  ge: testSigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] >= b[l])),
} satisfies Record<string, TestMaker>;

const UNSIGNED_TESTS = {
  lt: testUnsigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] < b[l])),
  le: testUnsigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] <= b[l])),
  gt: testUnsigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] > b[l])),
  ge: testUnsigned((a, b) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] >= b[l])),
} satisfies Record<string, TestMaker>;

export const IS_TRUE = testSigned((a) => (passing, lanes, n) => sift(passing, lanes, n, (l) => a[l] !== 0));

function paired<Op extends string>(tests: Record<Op, TestMaker>, loops: NoInfer<Record<Op, LoopMaker>>) {
  return (Object.keys(tests) as Op[]).map((op) => [loops[op], tests[op]] as const);
}

/** The test that can stand in for each comparison's loop. */
export const TESTS: ReadonlyMap<LoopMaker, TestMaker> = new Map([
  ...paired(FLOAT_TESTS, FLOAT_LOOPS),
  ...paired(WORD_TESTS, WORD_LOOPS),
  ...paired(SIGNED_TESTS, SIGNED_LOOPS),
  ...paired(UNSIGNED_TESTS, UNSIGNED_LOOPS),
]);
