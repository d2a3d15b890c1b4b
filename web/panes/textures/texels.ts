/** One slice of a texture as numbers, and those numbers as a picture. */
import { formatNamed, readTexel } from '../../../core/ir/formats.ts';
import { type Pixels, sliceOf } from '../../memory/images.ts';

export interface Texels {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  /** Four for each texel. */
  readonly values: Float64Array;
}

export interface Look {
  /** Red, green, blue and alpha. A lone one is shown in grey. */
  readonly shown: readonly boolean[];
  /** The values that become black and white. */
  readonly range: readonly [number, number];
  readonly marksNonFinite: boolean;
}

/** `slice` is a layer, or a depth within a volume. */
export function texelsOf({ bytes, description }: Pixels, slice: number, level: number): Texels {
  const isVolume = description.dimension === '3d';
  const { view, width, height, depth } = sliceOf(bytes, description, isVolume ? 0 : slice, level);
  const format = { ...formatNamed(description.format), srgb: false };
  const first = isVolume ? Math.min(slice, depth - 1) * width * height : 0;
  const values = new Float64Array(width * height * 4);
  for (let texel = 0; texel < width * height; texel++)
    values.set(readTexel(format, view, (first + texel) * format.bytes), texel * 4);
  return { width, height, channels: format.channels.length, values };
}

const chosenChannels = ({ channels }: Texels, shown: Look['shown']): number[] =>
  [0, 1, 2, 3].filter((channel) => channel < channels && shown[channel]);

/** From the least to the greatest finite value of the shown channels. */
export function fittedRange(texels: Texels, shown: Look['shown']): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const channel of chosenChannels(texels, shown)) {
    for (let at = channel; at < texels.values.length; at += 4) {
      const value = texels.values[at];
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  return low < high ? [low, high] : low === high ? [low, low + 1] : [0, 1];
}

export function countNonFinite({ values }: Texels): number {
  let count = 0;
  for (let at = 0; at < values.length; at += 4)
    if (!Number.isFinite(values[at] + values[at + 1] + values[at + 2] + values[at + 3])) count++;
  return count;
}

const NAN_COLOR = [255, 0, 64];
const INFINITY_COLOR = [0, 255, 128];
/** The rest of the picture is dimmed, so that nothing in it can be taken for a mark. */
const DIMMED = 0.35;

/** Eight bits a channel. Alpha shows through as transparency when it is chosen with others. */
export function paint(
  texels: Texels,
  { shown, range: [low, high], marksNonFinite }: Look,
): Uint8ClampedArray<ArrayBuffer> {
  const { values } = texels;
  const chosen = chosenChannels(texels, shown);
  const sources = [0, 1, 2].map((channel) =>
    chosen.length === 1 ? chosen[0] : chosen.includes(channel) ? channel : undefined,
  );
  const blends = chosen.length > 1 && chosen.includes(3) && !marksNonFinite;
  const scale = 255 / (high - low || 1);
  const pixels = new Uint8ClampedArray(values.length);
  for (let at = 0; at < values.length; at += 4) {
    for (let channel = 0; channel < 3; channel++) {
      const source = sources[channel];
      if (source !== undefined) pixels[at + channel] = (values[at + source] - low) * scale;
    }
    pixels[at + 3] = blends ? values[at + 3] * 255 : 255;
    if (!marksNonFinite) continue;
    const texel = values.subarray(at, at + 4);
    const grey = (DIMMED * (pixels[at] + pixels[at + 1] + pixels[at + 2])) / 3;
    pixels.set(
      texel.every(Number.isFinite) ? [grey, grey, grey] : texel.some(Number.isNaN) ? NAN_COLOR : INFINITY_COLOR,
      at,
    );
  }
  return pixels;
}
