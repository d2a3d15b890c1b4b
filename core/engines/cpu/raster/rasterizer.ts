import type { Format } from '../../../ir/formats.ts';
import type { RasterState, Viewport } from '../../state.ts';
import { type ClipPlane, clip, clipPlanes } from './clip.ts';
import { coverLine, coverPoint, coverTriangle, SUBPIXELS } from './coverage.ts';
import type { Bounds, Corner, Primitive, QuadSink, Slope, Vertex } from './primitive.ts';

const LEVEL: Slope = { x: 0, y: 0 };

const snap = (coordinate: number): number => Math.round(coordinate * SUBPIXELS) / SUBPIXELS;

/** The unit of a constant depth bias: one step of the depth format, at the primitive's greatest depth. */
function depthStep({ kind, channels }: Format, depth: number): number {
  return kind === 'float' ? 2 ** (Math.floor(Math.log2(depth)) - 23) : 2 ** -channels[0];
}

/** Clips, projects and culls primitives, and passes on the quads that they touch. */
export class Rasterizer {
  private readonly planes: readonly ClipPlane[];

  constructor(
    private readonly state: RasterState,
    private readonly viewport: Viewport,
    private readonly bounds: Bounds,
    private readonly depthFormat: Format | undefined,
    private readonly sink: QuadSink,
  ) {
    this.planes = clipPlanes(viewport);
  }

  /** Takes one, two or three vertices. */
  draw(vertices: readonly Vertex[]): void {
    const [provoking] = vertices;
    const corners = clip(vertices, this.planes).map((vertex) => this.project(vertex));
    if (corners.length === 1) this.point(corners[0], provoking);
    else if (corners.length === 2) this.line(corners[0], corners[1], provoking);
    for (let last = 2; last < corners.length; last++) {
      this.triangle([corners[0], corners[last - 1], corners[last]], provoking);
    }
  }

  private project(vertex: Vertex): Corner {
    const { x, y, width, height, minDepth, maxDepth } = this.viewport;
    const w = vertex[3];
    return {
      x: snap(x + ((vertex[0] / w + 1) * width) / 2),
      y: snap(y + ((1 - vertex[1] / w) * height) / 2),
      z: minDepth + (vertex[2] / w) * (maxDepth - minDepth),
      inverseW: 1 / w,
      vertex,
    };
  }

  private point(at: Corner, provoking: Vertex): void {
    coverPoint(segment(at, at, LEVEL, provoking), this.bounds, this.sink);
  }

  private line(from: Corner, to: Corner, provoking: Vertex): void {
    const [x, y] = [to.x - from.x, to.y - from.y];
    const squared = x * x + y * y;
    if (squared) coverLine(segment(from, to, { x: x / squared, y: y / squared }, provoking), this.bounds, this.sink);
  }

  private triangle(corners: Primitive['corners'], provoking: Vertex): void {
    const [a, b, c] = corners;
    const area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
    const frontFacing = area > 0 === (this.state.frontFace === 'cw');
    if (!area || this.state.cull === (frontFacing ? 'front' : 'back')) return;
    const slopes = [
      { x: (c.y - a.y) / area, y: (a.x - c.x) / area },
      { x: (a.y - b.y) / area, y: (b.x - a.x) / area },
    ] as const;
    const depthBias = this.depthBias(corners, slopes);
    coverTriangle({ corners, slopes, provoking, frontFacing, depthBias }, area > 0, this.bounds, this.sink);
  }

  private depthBias([a, b, c]: Primitive['corners'], [toB, toC]: Primitive['slopes']): number {
    const { depthBias = 0, depthBiasSlope = 0 } = this.state;
    if (!this.depthFormat || !(depthBias || depthBiasSlope)) return 0;
    const steepness = (axis: keyof Slope): number => Math.abs(toB[axis] * (b.z - a.z) + toC[axis] * (c.z - a.z));
    const step = depthStep(this.depthFormat, Math.max(a.z, b.z, c.z, 0));
    return depthBias * step + depthBiasSlope * Math.max(steepness('x'), steepness('y'));
  }
}

function segment(from: Corner, to: Corner, slope: Slope, provoking: Vertex): Primitive {
  return { corners: [from, to, to], slopes: [slope, LEVEL], provoking, frontFacing: true, depthBias: 0 };
}
