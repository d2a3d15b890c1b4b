/** Finds where two recordings of one invocation, made with one map, part ways. */
import type { Scalar } from '../ir/scalars.ts';
import type { Timeline } from './timeline.ts';

export interface Difference {
  /** In the first timeline. For a difference of path, the last step that both took. */
  readonly step: number;
  readonly kind: 'value' | 'path';
}

/** Floats agree if they are within `tolerance` of the larger of them and 1. Any NaN agrees with any other. */
function agree(a: Scalar, b: Scalar, isFloat: boolean, tolerance: number): boolean {
  if (Object.is(a, b)) return true;
  if (!isFloat || tolerance === 0) return false;
  const [x, y] = [Number(a), Number(b)];
  return Number.isFinite(x - y) && Math.abs(x - y) <= tolerance * Math.max(Math.abs(x), Math.abs(y), 1);
}

function sameWords(a: Timeline, b: Timeline, step: number): boolean {
  for (let word = a.siteAt(step).wordCount - 1; word >= 0; word--) {
    if (a.steps.words[a.steps.starts[step] + word] !== b.steps.words[b.steps.starts[step] + word]) return false;
  }
  return true;
}

function sameWrites(a: Timeline, b: Timeline, step: number, tolerance: number): boolean {
  const names = a.siteAt(step).writes.flatMap((write) => ('scalars' in write ? write.scalars : []));
  const [scalars, spans] = [b.scalarsAt(step), b.spansAt(step)];
  return (
    a.spansAt(step).every(({ offset }, at) => offset === spans[at].offset) &&
    a.scalarsAt(step).every((scalar, at) => agree(scalar, scalars[at], names[at][0] === 'f', tolerance))
  );
}

export function firstDifference(a: Timeline, b: Timeline, tolerance = 0): Difference | undefined {
  for (let step = 0; step < Math.max(a.length, b.length); step++) {
    if (a.steps.sites[step] !== b.steps.sites[step]) return { step: Math.max(step - 1, 0), kind: 'path' };
    if (!sameWords(a, b, step) && !sameWrites(a, b, step, tolerance)) return { step, kind: 'value' };
  }
  return undefined;
}
