/** Builds and refits the tree of boxes of either level, in the layout of `passes/rays/layout.ts`. */
import { HEADER, RECORD, TAG_BITS } from '../../passes/rays/layout.ts';

/** Rows of four words, seen both ways. */
export class Rows {
  readonly floats: Float32Array;

  constructor(readonly words: Uint32Array) {
    this.floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  }

  get end(): number {
    return this.words[HEADER.end] ?? 0;
  }

  tagAt(row: number): number {
    return this.words[row * 4 + 3] & (2 ** TAG_BITS - 1);
  }

  /** The first row of each record, in order. */
  *records(first: number = HEADER.rows, end = this.end): Generator<number> {
    for (let row = first; row < Math.min(end, this.words.length / 4); row += ROWS_OF_TAG[this.tagAt(row)]) yield row;
  }

  pointAt(row: number): number[] {
    return [...this.floats.subarray(row * 4, row * 4 + 3)];
  }

  /** The tree, followed by these words in place of whatever followed it. */
  followedBy(appendix: Uint32Array): Rows {
    const words = new Uint32Array(this.end * 4 + appendix.length);
    words.set(this.words.subarray(0, this.end * 4));
    words.set(appendix, this.end * 4);
    return new Rows(words);
  }
}

const ROWS_OF_TAG = Object.values(RECORD).map(({ rows }) => rows);

/** Six numbers for each item: its least corner, then its greatest. */
export type Boxes = Float32Array;

const BINS = 16;
const EMPTY = [1, 1, 1, -1, -1, -1].map((sign) => sign * Number.POSITIVE_INFINITY);

function grow(into: Float32Array, at: number, from: Float32Array, fromAt: number): void {
  for (let axis = 0; axis < 3; axis++) {
    if (from[fromAt + axis] < into[at + axis]) into[at + axis] = from[fromAt + axis];
    if (from[fromAt + 3 + axis] > into[at + 3 + axis]) into[at + 3 + axis] = from[fromAt + 3 + axis];
  }
}

export function halfArea(box: ArrayLike<number>, at = 0): number {
  const [x, y, z] = [box[at + 3] - box[at], box[at + 4] - box[at + 1], box[at + 5] - box[at + 2]];
  return x >= 0 ? x * y + y * z + z * x : 0;
}

/** Reorders a range of items into two, by the surface area heuristic over bins along the centres' longest axis. */
class Splitter {
  private readonly bins = new Float32Array(BINS * 6);
  private readonly counts = new Uint32Array(BINS);
  private readonly costsAbove = new Float64Array(BINS);
  private readonly running = new Float32Array(6);

  constructor(
    private readonly boxes: Boxes,
    private readonly order: Uint32Array,
  ) {}

  private centre(position: number, axis: number): number {
    const at = this.order[position] * 6 + axis;
    return this.boxes[at] / 2 + this.boxes[at + 3] / 2;
  }

  private longestAxis(start: number, end: number): { axis: number; least: number; extent: number } {
    let best = { axis: 0, least: 0, extent: 0 };
    for (let axis = 0; axis < 3; axis++) {
      let [least, greatest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
      for (let position = start; position < end; position++) {
        const centre = this.centre(position, axis);
        if (centre < least) least = centre;
        if (centre > greatest) greatest = centre;
      }
      if (greatest - least > best.extent) best = { axis, least, extent: greatest - least };
    }
    return best;
  }

  /** The first bin of the second half. */
  private cheapestSplit(): number {
    const { bins, counts, costsAbove, running } = this;
    running.set(EMPTY);
    for (let bin = BINS - 1, count = 0; bin > 0; bin--) {
      grow(running, 0, bins, bin * 6);
      count += counts[bin];
      costsAbove[bin] = count * halfArea(running);
    }
    running.set(EMPTY);
    let [best, lowest] = [BINS / 2, Number.POSITIVE_INFINITY];
    for (let bin = 1, count = 0; bin < BINS; bin++) {
      grow(running, 0, bins, (bin - 1) * 6);
      count += counts[bin - 1];
      const cost = count * halfArea(running) + costsAbove[bin];
      if (cost < lowest) [best, lowest] = [bin, cost];
    }
    return best;
  }

  /** Gives where the second half starts. */
  split(start: number, end: number): number {
    const { boxes, order, bins, counts } = this;
    const { axis, least, extent } = this.longestAxis(start, end);
    if (extent === 0) return (start + end) >>> 1;
    const binOf = (position: number): number =>
      Math.min(Math.floor(((this.centre(position, axis) - least) / extent) * BINS), BINS - 1);
    counts.fill(0);
    for (let bin = 0; bin < BINS; bin++) bins.set(EMPTY, bin * 6);
    for (let position = start; position < end; position++) {
      const bin = binOf(position);
      counts[bin]++;
      grow(bins, bin * 6, boxes, order[position] * 6);
    }
    const firstAbove = this.cheapestSplit();
    let middle = start;
    for (let position = start; position < end; position++) {
      if (binOf(position) >= firstAbove) continue;
      const item = order[position];
      order[position] = order[middle];
      order[middle++] = item;
    }
    return middle;
  }
}

export interface Leaves {
  readonly boxes: Boxes;
  /** The items to put in the tree. */
  readonly active: Uint32Array;
  readonly rowsEach: number;
  readonly perLeaf: number;
  write(rows: Rows, row: number, item: number): void;
  /** The item whose record is at a row. */
  itemAt(rows: Rows, row: number): number;
}

/** Writes each item's record where the tree already has it, and makes every box fit what is in it. */
export function refit(rows: Rows, leaves: Leaves): void {
  const { words, floats } = rows;
  const open: { row: number; end: number; box: Float32Array }[] = [];
  const closeUpTo = (row: number): void => {
    for (let top = open.at(-1); top && top.end <= row; top = open.at(-1)) {
      open.pop();
      writeBox(floats, top.row, top.box, 0);
      if (open.length) grow(open[open.length - 1].box, 0, top.box, 0);
    }
  };
  for (const row of rows.records()) {
    closeUpTo(row);
    if (rows.tagAt(row) === RECORD.box.tag)
      open.push({ row, end: row + (words[row * 4 + 3] >>> TAG_BITS), box: Float32Array.from(EMPTY) });
    else {
      const item = leaves.itemAt(rows, row);
      leaves.write(rows, row, item);
      grow(open[open.length - 1].box, 0, leaves.boxes, item * 6);
    }
  }
  closeUpTo(rows.end);
}

/** A little larger than it is, so that a ray which runs exactly along a face is inside. */
export function writeBox(floats: Float32Array, row: number, box: ArrayLike<number>, at: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const [least, greatest] = box[at] <= box[at + 3] ? [box[at + axis], box[at + 3 + axis]] : [0, 0];
    const margin = Math.max(Math.abs(least), Math.abs(greatest)) * 2 ** -21 + 1e-20;
    floats[row * 4 + axis] = least - margin;
    floats[row * 4 + 4 + axis] = greatest + margin;
  }
}

export function buildTree(leaves: Leaves): Rows {
  const order = leaves.active.slice();
  const splitter = new Splitter(leaves.boxes, order);
  const most = HEADER.rows + order.length * (leaves.rowsEach + 2 * RECORD.box.rows);
  const rows = new Rows(new Uint32Array(most * 4));
  let row: number = HEADER.rows;
  // Without recursion, since a hostile mesh can make the tree as deep as it is large.
  const pending: ({ start: number; end: number } | { closes: number })[] = order.length
    ? [{ start: 0, end: order.length }]
    : [];
  for (let task = pending.pop(); task; task = pending.pop()) {
    if ('closes' in task) {
      rows.words[task.closes * 4 + 3] = ((row - task.closes) << TAG_BITS) | RECORD.box.tag;
      continue;
    }
    const { start, end } = task;
    pending.push({ closes: row });
    row += RECORD.box.rows;
    if (end - start > leaves.perLeaf) {
      const middle = splitter.split(start, end);
      pending.push({ start: middle, end }, { start, end: middle });
    } else
      for (let position = start; position < end; position++, row += leaves.rowsEach)
        leaves.write(rows, row, order[position]);
  }
  rows.words[HEADER.end] = row;
  refit(rows, leaves);
  return new Rows(rows.words.slice(0, row * 4));
}

export const boxAt = (rows: Rows, row: number): number[] => [...rows.pointAt(row), ...rows.pointAt(row + 1)];

/** A corner's bits say along which axes it is the greater. */
export function cornersOf(box: readonly number[]): number[][] {
  return Array.from({ length: 8 }, (_, corner) => [0, 1, 2].map((axis) => box[axis + 3 * ((corner >> axis) & 1)]));
}

/** The box round everything; undefined if there is nothing. */
export function rootBox(rows: Rows): number[] | undefined {
  return rows.end > HEADER.rows ? boxAt(rows, HEADER.rows) : undefined;
}
