/** Which pixels a primitive covers, by D3D's rules. The time taken grows only with the pixels within `bounds`. */
import type { Bounds, Corner, Primitive, QuadSink } from './primitive.ts';

/** Every corner lies on a grid of this many steps a pixel, which makes the arithmetic here exact. */
export const SUBPIXELS = 256;

/** At the centre of pixel (x, y) it is `base + x * perX + y * perY`, which is not negative if the pixel is inside. */
interface Edge {
  readonly base: number;
  readonly perX: number;
  readonly perY: number;
}

/** For an edge that runs clockwise. A centre on the edge is inside only if that is a top edge or a left one. */
function edgeOf(from: Corner, to: Corner): Edge {
  const [perX, perY] = [from.y - to.y, to.x - from.x];
  const isTopOrLeft = perX > 0 || (perX === 0 && perY > 0);
  const base = (0.5 - from.x) * perX + (0.5 - from.y) * perY;
  return { base: isTopOrLeft ? base : base - 1 / SUBPIXELS ** 2, perX, perY };
}

/** The covered pixels of one row, as a range of x that may be empty. */
function spanOf(edges: readonly Edge[], y: number, bounds: Bounds, span: Float64Array): void {
  let start = bounds.left;
  let end = y >= bounds.top && y < bounds.bottom ? bounds.right : start;
  for (const { base, perX, perY } of edges) {
    const atZero = base + y * perY;
    if (perX > 0) start = Math.max(start, Math.ceil(-atZero / perX));
    else if (perX < 0) end = Math.min(end, Math.floor(-atZero / perX) + 1);
    else if (atZero < 0) end = bounds.left;
  }
  span[0] = start < end ? start : bounds.right;
  span[1] = start < end ? end : bounds.left;
}

const UPPER = new Float64Array(2);
const LOWER = new Float64Array(2);

function pairWithin(span: Float64Array, x: number): number {
  return Number(x >= span[0] && x < span[1]) | (Number(x + 1 >= span[0] && x + 1 < span[1]) << 1);
}

export function coverTriangle(primitive: Primitive, isClockwise: boolean, bounds: Bounds, sink: QuadSink): void {
  const [a, b, c] = primitive.corners;
  const edges = isClockwise ? [edgeOf(a, b), edgeOf(b, c), edgeOf(c, a)] : [edgeOf(b, a), edgeOf(c, b), edgeOf(a, c)];
  const top = Math.max(Math.floor(Math.min(a.y, b.y, c.y)), bounds.top);
  const bottom = Math.min(Math.max(a.y, b.y, c.y), bounds.bottom);
  for (let y = top & ~1; y < bottom; y += 2) {
    spanOf(edges, y, bounds, UPPER);
    spanOf(edges, y + 1, bounds, LOWER);
    const end = Math.max(UPPER[1], LOWER[1]);
    for (let x = Math.min(UPPER[0], LOWER[0]) & ~1; x < end; x += 2) {
      const covered = pairWithin(UPPER, x) | (pairWithin(LOWER, x) << 2);
      if (covered) sink(primitive, x, y, covered);
    }
  }
}

function coverPixel(primitive: Primitive, x: number, y: number, bounds: Bounds, sink: QuadSink): void {
  if (x < bounds.left || x >= bounds.right || y < bounds.top || y >= bounds.bottom) return;
  sink(primitive, x & ~1, y & ~1, 1 << ((x & 1) | ((y & 1) << 1)));
}

/** A point is a square one pixel wide, under the top-left rule. */
export function coverPoint(primitive: Primitive, bounds: Bounds, sink: QuadSink): void {
  const [{ x, y }] = primitive.corners;
  coverPixel(primitive, Math.ceil(x) - 1, Math.ceil(y) - 1, bounds, sink);
}

/** A diamond has its lower edges and bottom corner; for a steep line, its right corner too. */
function isInDiamond(point: Corner, x: number, y: number, isSteep: boolean): boolean {
  const [right, down] = [point.x - x - 0.5, point.y - y - 0.5];
  const distance = Math.abs(right) + Math.abs(down);
  return distance < 0.5 || (distance === 0.5 && (down > 0 || (isSteep && right === 0.5)));
}

/** A line covers the pixels whose inscribed diamonds it leaves. */
export function coverLine(primitive: Primitive, bounds: Bounds, sink: QuadSink): void {
  const [from, to] = primitive.corners;
  const isSteep = Math.abs(to.y - from.y) > Math.abs(to.x - from.x);
  const [major, minor] = isSteep ? (['y', 'x'] as const) : (['x', 'y'] as const);
  const [low, high] = [Math.min(from[major], to[major]), Math.max(from[major], to[major])];
  const end = Math.min(high, isSteep ? bounds.bottom : bounds.right);
  for (let along = Math.max(Math.ceil(low) - 1, isSteep ? bounds.top : bounds.left); along <= end; along++) {
    const centre = along + 0.5;
    const rise = ((centre - from[major]) * (to[minor] - from[minor])) / (to[major] - from[major]);
    const across = Math.ceil(from[minor] + rise) - 1;
    const [x, y] = isSteep ? [across, along] : [along, across];
    const touches = (centre >= low && centre <= high) || isInDiamond(from, x, y, isSteep);
    if (touches && !isInDiamond(to, x, y, isSteep)) coverPixel(primitive, x, y, bounds, sink);
  }
}
