/** A survey's buffer, as values and as an image. */
import type { Surveyed } from '../frame/inquiries/survey.ts';
import { F32, type ScalarType, scalarTypes, type Type, U32 } from '../ir/types.ts';
import { SURVEY } from '../passes/trace/layout.ts';
import { wordsOfBytes } from '../project/bytes.ts';
import { Cell, scalarOfWords } from './cell.ts';
import type { LinePlace } from './sites.ts';

type Color = readonly number[];
export type Range = readonly [low: number, high: number];

/** From least to most. Its lightness rises throughout, so it reads without colour vision. */
export const HEAT: readonly Color[] = [
  [24, 16, 64],
  [112, 32, 128],
  [208, 64, 96],
  [250, 144, 48],
  [252, 244, 168],
];
export const NON_FINITE_COLOR: Color = [0, 255, 255];

/** A long row of threads is folded into rows of at least this many. */
const SHORTEST_FOLD = 64;

export function heatOf(fraction: number): Color {
  const place = Math.min(Math.max(fraction, 0), 1) * (HEAT.length - 1);
  const at = Math.min(Math.floor(place), HEAT.length - 2);
  return HEAT[at].map((from, channel) => from + (HEAT[at + 1][channel] - from) * (place - at));
}

export class Picture {
  readonly width: number;
  readonly height: number;
  readonly count: number;
  private readonly words: Uint32Array;
  private readonly stored: readonly ScalarType[];

  /** `type` is that of the surveyed value; a survey of steps has none. */
  constructor(
    private readonly surveyed: Surveyed,
    private readonly type?: Type,
  ) {
    const [x, y, z] = surveyed.size;
    this.count = x * y * z;
    this.width = Math.max(y * z > 1 ? x : Math.min(x, Math.max(SHORTEST_FOLD, 2 ** Math.ceil(Math.log2(x) / 2))), 1);
    this.height = Math.max(Math.ceil(this.count / this.width), 1);
    this.words = wordsOfBytes(surveyed.bytes);
    this.stored = type ? scalarTypes(type).map((each) => (each.bits === 32 ? each : F32)) : [U32];
  }

  get channels(): number {
    return this.stored.length;
  }

  identityAt(index: number): [number, number, number] {
    const [x, y] = this.surveyed.size;
    return [index % x, Math.floor(index / x) % y, Math.floor(index / (x * y))];
  }

  indexOf([x, y, z]: readonly number[]): number {
    const [width, height] = this.surveyed.size;
    return (z * height + y) * width + x;
  }

  private has(index: number): boolean {
    return index < this.count && this.words[this.type ? index * SURVEY.valueWords + 1 : index] > 0;
  }

  private wordAt(index: number, channel: number): number {
    return this.words[this.type ? index * SURVEY.valueWords + 2 + channel : index];
  }

  private numberAt(index: number, channel: number): number {
    return Number(scalarOfWords(this.stored[channel], this.wordAt(index, channel), 0));
  }

  /** Undefined for an invocation that did not get there. */
  cellAt(index: number): Cell | undefined {
    if (!this.has(index)) return undefined;
    const cell = new Cell(this.type ?? U32);
    for (const [channel, type] of this.stored.entries()) cell.set(channel, type, this.wordAt(index, channel), 0);
    return cell;
  }

  /** Of the finite values in the channels that are drawn. */
  get summary(): { readonly range: Range; readonly reached: number; readonly nonFinite: number } {
    let [low, high, reached, nonFinite] = [Infinity, -Infinity, 0, 0];
    for (let index = 0; index < this.count; index++) {
      if (!this.has(index)) continue;
      reached++;
      let finite = true;
      for (let channel = 0; channel < this.channels; channel++) {
        const value = this.numberAt(index, channel);
        finite &&= Number.isFinite(value);
        if (channel > 2 || !Number.isFinite(value)) continue;
        low = Math.min(low, value);
        high = Math.max(high, value);
      }
      if (!finite) nonFinite++;
    }
    return { range: low <= high ? [low, high] : [0, 1], reached, nonFinite };
  }

  /** RGBA. A scalar is drawn as heat and a vector as a colour; where there is no value, nothing is. */
  paint([low, high]: Range): Uint8ClampedArray<ArrayBuffer> {
    const pixels = new Uint8ClampedArray(this.width * this.height * 4);
    const fractionOf = (value: number): number => (high === low ? 0.5 : (value - low) / (high - low));
    for (let index = 0; index < this.count; index++) {
      if (!this.has(index)) continue;
      const values = this.stored.map((_, channel) => this.numberAt(index, channel));
      const color =
        this.channels > 1 ? values.slice(0, 3).map((value) => fractionOf(value) * 255) : heatOf(fractionOf(values[0]));
      pixels.set(values.every(Number.isFinite) ? color : NON_FINITE_COLOR, index * 4);
      pixels[index * 4 + 3] = 255;
    }
    return pixels;
  }

  /** In a survey of steps: how many all the invocations took on each line, most first. */
  get lines(): (LinePlace & { readonly steps: number })[] {
    const { runs, sites } = this.surveyed.map;
    const lines = new Map<string, LinePlace & { steps: number }>();
    for (const [number, run] of runs.entries()) {
      const start = this.count + number * SURVEY.counters;
      const times = this.words.subarray(start, start + SURVEY.counters).reduce((sum, count) => sum + count, 0);
      for (const { file, line } of times > 0 ? run.sites.map((site) => sites[site].range) : []) {
        const key = `${line} ${file}`;
        lines.set(key, { file, line, steps: (lines.get(key)?.steps ?? 0) + times });
      }
    }
    return [...lines.values()].sort((a, b) => b.steps - a.steps);
  }
}
