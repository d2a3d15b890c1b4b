/** Clip-space x, y, z and w, then the interpolated attributes, then the words of the flat ones. */
export type Vertex = Float64Array;
export const POSITION_SIZE = 4;

/** Pixels from `left` and `top` up to, but not including, `right` and `bottom`. */
export interface Bounds {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** A vertex on the screen, with x and y snapped to the grid of subpixels. */
export interface Corner {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly inverseW: number;
  readonly vertex: Vertex;
}

/** How much a corner's weight grows for each pixel rightwards and downwards. */
export interface Slope {
  readonly x: number;
  readonly y: number;
}

/** What interpolation needs. A line repeats its last corner and a point its only one, with no slope. */
export interface Primitive {
  readonly corners: readonly [Corner, Corner, Corner];
  /** Of the second and third corners, whose weights are zero at the first. */
  readonly slopes: readonly [Slope, Slope];
  /** Where flat attributes come from, even if clipping has cut it off. */
  readonly provoking: Vertex;
  readonly frontFacing: boolean;
  readonly depthBias: number;
}

/** Takes the 2 by 2 pixels at even `x` and `y`. The bits of `covered` are in lane order: the upper two, then the lower. */
export type QuadSink = (primitive: Primitive, x: number, y: number, covered: number) => void;

/** The screen-space weight of corner `index + 1` at the centre of a pixel. */
export function weightAt({ corners, slopes }: Primitive, index: 0 | 1, x: number, y: number): number {
  return (x + 0.5 - corners[0].x) * slopes[index].x + (y + 0.5 - corners[0].y) * slopes[index].y;
}

export function depthAt(primitive: Primitive, x: number, y: number): number {
  const { corners, depthBias } = primitive;
  const { z } = corners[0];
  const rise = weightAt(primitive, 0, x, y) * (corners[1].z - z) + weightAt(primitive, 1, x, y) * (corners[2].z - z);
  return z + rise + depthBias;
}
