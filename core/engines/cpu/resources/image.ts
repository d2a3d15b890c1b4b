import { type Format, formatNamed, readTexel, writeTexel } from '../../../ir/formats.ts';
import type { Attachment, TextureView } from '../../engine.ts';
import { levelSize, subresourceOffset } from '../../state.ts';
import { bytesOf } from './memory.ts';

export interface Level {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  /** In bytes, for the first layer. */
  readonly offset: number;
}

/** Red, green, blue and alpha. */
export type Texel = Float64Array;

const UNORM8 = Float64Array.from({ length: 256 }, (_, stored) => stored / 255);

/** Some levels and layers of a texture, or a typed buffer as one row. */
export class Image {
  readonly words: Int32Array;
  private readonly floats: Float32Array;
  private readonly view: DataView;
  /** The commonest formats are converted here, without the general routines' allocations. */
  private readonly shortcut: 'rgba8unorm' | 'float32' | undefined;

  constructor(
    readonly bytes: Uint8Array,
    readonly format: Format,
    readonly levels: readonly Level[],
    readonly layers: number,
    private readonly layerStride: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
    this.floats = new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length >>> 2);
    const isFloat32 = format.kind === 'float' && format.channels[0] === 32;
    this.shortcut = format.name === 'rgba8unorm' ? format.name : isFloat32 ? 'float32' : undefined;
  }

  /** The byte offset of a texel, or -1 if there is no such texel. No argument is negative. */
  offsetOf(x: number, y: number, z: number, layer: number, level: number): number {
    if (level >= this.levels.length || layer >= this.layers) return -1;
    const { width, height, depth, offset } = this.levels[level];
    if (x >= width || y >= height || z >= depth) return -1;
    return offset + layer * this.layerStride + ((z * height + y) * width + x) * this.format.bytes;
  }

  read(offset: number, texel: Texel): void {
    if (this.shortcut === 'rgba8unorm') {
      for (let channel = 0; channel < 4; channel++) texel[channel] = UNORM8[this.bytes[offset + channel]];
    } else if (this.shortcut === 'float32') {
      const stored = this.format.channels.length;
      for (let channel = 0; channel < 4; channel++) {
        texel[channel] = channel < stored ? this.floats[(offset >>> 2) + channel] : Number(channel === 3);
      }
    } else texel.set(readTexel(this.format, this.view, offset));
  }

  write(offset: number, texel: ArrayLike<number>): void {
    if (this.shortcut === 'rgba8unorm') {
      for (let channel = 0; channel < 4; channel++) {
        const value = texel[channel];
        this.bytes[offset + channel] = value > 0 ? (value < 1 ? value * 255 + 0.5 : 255) : 0;
      }
    } else if (this.shortcut === 'float32') {
      const stored = this.format.channels.length;
      for (let channel = 0; channel < stored; channel++) this.floats[(offset >>> 2) + channel] = texel[channel];
    } else writeTexel(this.format, this.view, offset, texel);
  }

  /** Sets every texel of the first level and layer. */
  fill(texel: ArrayLike<number>): void {
    const [{ width, height, depth, offset }] = this.levels;
    const size = width * height * depth * this.format.bytes;
    this.write(offset, texel);
    for (let done = this.format.bytes; done < size; done *= 2) {
      this.bytes.copyWithin(offset + done, offset, offset + Math.min(done, size - done));
    }
  }
}

export const NULL_IMAGE = new Image(new Uint8Array(0), formatNamed('rgba32uint'), [], 0, 0);

export function imageOfView({ texture, firstLevel, levels, firstLayer, layers }: Omit<TextureView, 'kind'>): Image {
  const { description } = texture;
  const levelCount = Math.min(levels, description.levels - firstLevel);
  const layerCount = Math.min(layers, description.layers - firstLayer);
  if (levelCount < 1 || layerCount < 1) return NULL_IMAGE;
  const chain = Array.from({ length: levelCount }, (_, index): Level => {
    const [width, height, depth] = levelSize(description, firstLevel + index);
    return { width, height, depth, offset: subresourceOffset(description, firstLayer, firstLevel + index) };
  });
  const layerStride = subresourceOffset(description, 1, 0);
  return new Image(bytesOf(texture), formatNamed(description.format), chain, layerCount, layerStride);
}

export function imageOfAttachment({ texture, level, layer }: Attachment): Image {
  return imageOfView({ texture, firstLevel: level, levels: 1, firstLayer: layer, layers: 1 });
}

export function imageOfBuffer(bytes: Uint8Array, format: Format): Image {
  const width = Math.floor(bytes.length / format.bytes);
  return new Image(bytes, format, [{ width, height: 1, depth: 1, offset: 0 }], 1, 0);
}
