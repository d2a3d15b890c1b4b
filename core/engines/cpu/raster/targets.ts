import type { ChannelKind } from '../../../ir/formats.ts';
import { COMPARE } from '../../comparisons.ts';
import type { RasterState, TargetState, Viewport } from '../../state.ts';
import type { Image } from '../resources/image.ts';
import { type Blender, type BlendInputs, blenderOf } from './blend.ts';

const ALL_CHANNELS = 0b1111;
/** A normalized target clamps what goes into the blend, from here up to 1. */
const LOWEST: Partial<Record<ChannelKind, number>> = { unorm: 0, snorm: -1 };

export class ColorTarget implements BlendInputs {
  /** Set this, then call `write`. */
  readonly source = Float64Array.of(0, 0, 0, 1);
  readonly destination = new Float64Array(4);
  readonly constant: readonly number[];
  private readonly merged = new Float64Array(4);
  private readonly blenders: readonly Blender[] | undefined;
  private readonly writeMask: number;
  private readonly lowest: number | undefined;

  constructor(
    private readonly image: Image,
    { blend, writeMask = ALL_CHANNELS }: TargetState = {},
    constant: readonly number[] = [0, 0, 0, 0],
  ) {
    const { kind } = image.format;
    const blends = blend && kind !== 'uint' && kind !== 'sint';
    this.blenders = blends ? [blend.color, blend.color, blend.color, blend.alpha].map(blenderOf) : undefined;
    this.writeMask = writeMask;
    this.lowest = LOWEST[kind];
    this.constant = constant.map((value) => this.limit(value));
  }

  write(x: number, y: number): void {
    const { image, source, destination, merged, blenders, writeMask } = this;
    const offset = image.offsetOf(x, y, 0, 0, 0);
    if (!blenders && writeMask === ALL_CHANNELS) {
      image.write(offset, source);
      return;
    }
    image.read(offset, destination);
    for (let channel = 0; channel < 4; channel++) source[channel] = this.limit(source[channel]);
    for (let channel = 0; channel < 4; channel++) {
      if (!((writeMask >> channel) & 1)) merged[channel] = destination[channel];
      else merged[channel] = blenders ? blenders[channel](this, channel) : source[channel];
    }
    image.write(offset, merged);
  }

  private limit(value: number): number {
    return this.lowest === undefined ? value : Math.min(Math.max(value || 0, this.lowest), 1);
  }
}

export class DepthTarget {
  private readonly texel = new Float64Array(4);
  private readonly passes: (incoming: number, stored: number) => boolean;
  private readonly nearest: number;
  private readonly farthest: number;

  constructor(
    private readonly image: Image,
    private readonly state: RasterState,
    { minDepth, maxDepth }: Viewport,
  ) {
    this.passes = COMPARE[state.depthCompare];
    this.nearest = Math.min(minDepth, maxDepth);
    this.farthest = Math.max(minDepth, maxDepth);
  }

  /** Tests a fragment, and keeps its depth if it passes. */
  admits(x: number, y: number, depth: number): boolean {
    const { image, texel } = this;
    const offset = image.offsetOf(x, y, 0, 0, 0);
    const limited = Math.fround(depth > this.nearest ? Math.min(depth, this.farthest) : this.nearest);
    image.read(offset, texel);
    if (!this.passes(limited, texel[0])) return false;
    texel[0] = limited;
    if (this.state.depthWrite) image.write(offset, texel);
    return true;
  }
}
