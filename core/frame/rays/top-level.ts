import { HEADER, RECORD } from '../../passes/rays/layout.ts';
import type { TopLevelResource } from '../../project/resource-schema.ts';
import { type Complain, checkedInverse, IDENTITY, transformPoint } from './build-checks.ts';
import { cornersOf, type Leaves, type Rows, rootBox } from './hierarchy.ts';

const LOW_24_BITS = 0xff_ffff;

/** `structures` has each bottom-level structure that has been built. An instance of any other is left out. */
export function topLevelLeaves(
  { instances }: TopLevelResource,
  structures: ReadonlyMap<string, Rows>,
  complain: Complain,
): Leaves {
  const boxes = new Float32Array(instances.length * 6).fill(Number.NaN);
  const inverses = instances.map(({ structure, transform = IDENTITY }, item) => {
    if (structure === undefined) return undefined;
    const inverse = checkedInverse(transform, `instance ${item}`, complain);
    const rows = structures.get(structure);
    const box = rows && rootBox(rows);
    if (!inverse || !box) return undefined;
    const corners = cornersOf(box).map((corner) => transformPoint(transform, corner));
    const along = [0, 1, 2].map((axis) => corners.map((corner) => corner[axis]));
    boxes.set([...along.map((values) => Math.min(...values)), ...along.map((values) => Math.max(...values))], item * 6);
    return inverse;
  });
  return {
    boxes,
    active: Uint32Array.from(instances.keys()).filter((item) => inverses[item]),
    rowsEach: RECORD.instance.rows,
    perLeaf: 1,
    itemAt: ({ words }, row) => words[(row + 1) * 4],
    write({ words, floats }, row, item) {
      const { id, mask, flags, hitGroupOffset, transform = IDENTITY } = instances[item];
      const visibility = inverses[item] ? mask & 0xff : 0;
      words.set(
        [id & LOW_24_BITS, visibility | (flags << 8), hitGroupOffset & LOW_24_BITS, RECORD.instance.tag, item],
        row * 4,
      );
      floats.set([...(inverses[item] ?? IDENTITY), ...transform], (row + 2) * 4);
    },
  };
}

/** The tree, followed by the bottom-level structures, with each instance pointing at its own. */
export function withBottomLevels(
  tree: Rows,
  { instances }: TopLevelResource,
  structures: ReadonlyMap<string, Rows>,
): Rows {
  const starts = new Map<string, number>();
  let length = tree.end;
  for (const [name, { words }] of structures) {
    starts.set(name, length);
    length += words.length / 4;
  }
  const whole = tree.followedBy(new Uint32Array((length - tree.end) * 4));
  for (const [name, { words }] of structures) whole.words.set(words, (starts.get(name) ?? 0) * 4);
  for (const row of whole.records()) {
    if (whole.tagAt(row) !== RECORD.instance.tag) continue;
    const { structure = '' } = instances[whole.words[(row + 1) * 4]];
    const start = starts.get(structure) ?? 0;
    whole.words.set([start + HEADER.rows, start + (structures.get(structure)?.end ?? 0)], (row + 1) * 4 + 1);
  }
  return whole;
}
