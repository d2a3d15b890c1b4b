import type { LaneList } from './program.ts';

/** The lanes that are active at some point of a program. */
export class LaneSet {
  readonly list: LaneList;
  count = 0;

  constructor(capacity: number) {
    this.list = new Uint16Array(capacity + 1);
  }

  /** Lanes must be added in rising order. */
  add(lane: number): void {
    this.list[this.count++] = lane;
  }

  /** Becomes the first `count` lanes. */
  fill(count: number): this {
    for (let lane = 0; lane < count; lane++) this.list[lane] = lane;
    this.count = count;
    return this;
  }

  copy({ list, count }: LaneSet): this {
    this.list.set(list);
    this.count = count;
    return this;
  }

  /** Becomes the lanes of `whole` that are not in `part`. */
  subtract({ list: whole, count }: LaneSet, { list: part, count: partCount }: LaneSet): this {
    const { list } = this;
    for (let i = 0, matched = 0; i < count; i++) {
      if (matched < partCount && whole[i] === part[matched]) matched++;
      else list[i - matched] = whole[i];
    }
    this.count = count - partCount;
    return this;
  }

  /** Becomes the union of two other sets that share no lane. */
  merge(first: LaneSet, second: LaneSet): this {
    const { list } = this;
    this.count = first.count + second.count;
    for (let i = 0, j = 0; i + j < this.count; ) {
      const takesFirst = j === second.count || (i < first.count && first.list[i] < second.list[j]);
      list[i + j] = takesFirst ? first.list[i++] : second.list[j++];
    }
    return this;
  }
}

export const NO_LANES = new LaneSet(0);
