import { mat4d } from 'wgpu-matrix';
import type { RayCode } from '../../passes/rays/codes.ts';
import { halfArea, type Leaves, type Rows, rootBox } from './hierarchy.ts';

/** Notes one occurrence of a fault in a build's input. */
export type Complain = (code: RayCode, text: string, details?: Readonly<Record<string, unknown>>) => void;

/** A ray through the structure's box meets this many of its items' boxes on average before it is called inefficient. */
const MOST_EXPECTED_OVERLAP = 12;

export function checkOverlap(rows: Rows, { boxes, active }: Leaves, what: string, complain: Complain): void {
  const whole = halfArea(rootBox(rows) ?? []);
  const expected = Math.round(active.reduce((sum, item) => sum + halfArea(boxes, item * 6), 0) / whole);
  if (!(expected > Math.max(MOST_EXPECTED_OVERLAP, 2 * Math.sqrt(active.length)))) return;
  const text = `its ${what} overlap so much that a ray must test about ${expected} of the ${active.length}`;
  complain('INEFFICIENT_ACCELERATION_STRUCTURE', text, { expected });
}

/** Three rows of four. */
export type Transform = readonly number[];
export const IDENTITY: Transform = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

export function transformPoint(m: Transform, [x, y, z]: ArrayLike<number> & Iterable<number>): number[] {
  return [0, 4, 8].map((row) => m[row] * x + m[row + 1] * y + m[row + 2] * z + m[row + 3]);
}

/** Beyond this, a float has no digits left once a ray has been through the inverse. */
const WORST_CONDITION = 1e7;

/** Undefined, after a complaint, if there is none worth the name. */
export function checkedInverse(m: Transform, owner: string, complain: Complain): Transform | undefined {
  const inverse = Array.from(mat4d.transpose(mat4d.inverse(mat4d.transpose([...m, 0, 0, 0, 1])))).slice(0, 12);
  const norm = (matrix: Transform): number => Math.hypot(...matrix.filter((_, at) => at % 4 < 3));
  const exists = inverse.every(Number.isFinite);
  if (!exists || norm(m) * norm(inverse) > WORST_CONDITION) {
    complain('ILL_CONDITIONED_TRANSFORM', `the transform of ${owner} has ${exists ? 'all but ' : ''}no inverse`);
  }
  return exists ? inverse : undefined;
}
