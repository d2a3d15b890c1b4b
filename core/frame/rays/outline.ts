/** A built top-level structure as lines in world space, for drawing. */
import { HEADER, RECORD, TAG_BITS } from '../../passes/rays/layout.ts';
import { IDENTITY, type Transform, transformPoint } from './build-checks.ts';
import { boxAt, cornersOf, type Rows } from './hierarchy.ts';

/** Each list has six numbers for a line. */
export interface SceneOutline {
  /** The edges of triangles, and of procedural primitives' boxes. */
  readonly primitives: number[];
  /** The edges of the trees' boxes, by their depth. */
  readonly boxes: number[][];
}

const MOST_PRIMITIVES = 12_000;
const MOST_BOXES_AT_A_DEPTH = 1024;
/** Many instances of a large mesh have more records than a page can wait for. */
const MOST_RECORDS = 4_000_000;
const DEEPEST_BOX = 24;
/** Pairs of corners that differ along one axis. */
const BOX_EDGES = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((from) =>
  [1, 2, 4].flatMap((axis) => (from & axis ? [] : [from, from | axis])),
);
const TRIANGLE_EDGES = [0, 1, 1, 2, 2, 0];

const wordAt = ({ words }: Rows, row: number, word: number): number => words[row * 4 + word];

/** The first and the end row of an instance's tree. */
const treeOf = (rows: Rows, instance: number): [number, number] => [
  wordAt(rows, instance + 1, 1),
  wordAt(rows, instance + 1, 2),
];

/** A large scene is thinned evenly. */
export function outlineOf(rows: Rows): SceneOutline {
  const outline: SceneOutline = { primitives: [], boxes: [] };
  const instances = [...rows.records()].filter((row) => rows.tagAt(row) === RECORD.instance.tag);
  const total = instances.reduce(
    (sum, row) => sum + wordAt(rows, treeOf(rows, row)[0] - HEADER.rows, HEADER.primitives),
    0,
  );
  const thinning = Math.ceil(total / MOST_PRIMITIVES);
  let [seen, visited] = [0, 0];

  const visit = (first: number, end: number, transform: Transform, outerDepth: number): void => {
    const draw = (lines: number[], points: number[][], edges: readonly number[]): void =>
      void lines.push(...edges.flatMap((corner) => transformPoint(transform, points[corner])));
    const openUntil: number[] = [];
    for (const row of rows.records(first, end)) {
      if (++visited > MOST_RECORDS) return;
      while (openUntil.length && openUntil[openUntil.length - 1] <= row) openUntil.pop();
      const [tag, depth] = [rows.tagAt(row), outerDepth + openUntil.length];
      if (tag === RECORD.box.tag) {
        openUntil.push(row + (wordAt(rows, row, 3) >>> TAG_BITS));
        if (depth > DEEPEST_BOX) continue;
        outline.boxes[depth] ??= [];
        if (outline.boxes[depth].length < MOST_BOXES_AT_A_DEPTH * BOX_EDGES.length * 3)
          draw(outline.boxes[depth], cornersOf(boxAt(rows, row)), BOX_EDGES);
      } else if (tag === RECORD.instance.tag) {
        if (transform === IDENTITY)
          visit(...treeOf(rows, row), [...rows.floats.subarray((row + 5) * 4, (row + 8) * 4)], depth);
      } else if (seen++ % thinning) continue;
      else if (tag === RECORD.procedural.tag) draw(outline.primitives, cornersOf(boxAt(rows, row)), BOX_EDGES);
      else
        draw(
          outline.primitives,
          [0, 1, 2].map((corner) => rows.pointAt(row + corner)),
          TRIANGLE_EDGES,
        );
    }
  };
  visit(HEADER.rows, rows.end, IDENTITY, 0);
  return outline;
}
