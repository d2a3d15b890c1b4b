import type { Viewport } from '../../state.ts';
import type { Vertex } from './primitive.ts';

/** Not negative for a vertex that is kept. */
export type ClipPlane = (vertex: Vertex) => number;

/** Within this many pixels of the viewport's centre, edge functions are exact in doubles. */
const GUARD_BAND = 2 ** 15;
const SMALLEST_W = 2 ** -126;

/** The sides are far outside the viewport, so that ordinary primitives keep their own vertices. */
export function clipPlanes({ width, height }: Viewport): ClipPlane[] {
  const [reachX, reachY] = [width, height].map((size) => Math.max((2 * GUARD_BAND) / Math.max(size, 1), 1));
  return [
    (vertex) => vertex[2],
    (vertex) => vertex[3] - vertex[2],
    (vertex) => reachX * vertex[3] + vertex[0],
    (vertex) => reachX * vertex[3] - vertex[0],
    (vertex) => reachY * vertex[3] + vertex[1],
    (vertex) => reachY * vertex[3] - vertex[1],
    (vertex) => vertex[3] - SMALLEST_W,
  ];
}

/** Always from the inner vertex, so that two triangles cut their shared edge at the very same point. */
function crossing(inner: Vertex, outer: Vertex, plane: ClipPlane): Vertex {
  const part = plane(inner) / (plane(inner) - plane(outer));
  return inner.map((value, index) => value + part * (outer[index] - value));
}

function cut(vertices: readonly Vertex[], plane: ClipPlane): readonly Vertex[] {
  const isKept = (vertex: Vertex): boolean => plane(vertex) >= 0;
  if (vertices.every(isKept)) return vertices;
  if (!vertices.some(isKept)) return [];
  if (vertices.length === 2) {
    return vertices.map((end, index) => (isKept(end) ? end : crossing(vertices[1 - index], end, plane)));
  }
  return vertices.flatMap((from, index) => {
    const to = vertices[(index + 1) % vertices.length];
    if (isKept(from)) return isKept(to) ? [from] : [from, crossing(from, to, plane)];
    return isKept(to) ? [crossing(to, from, plane)] : [];
  });
}

/** What is left of a point, a line or a polygon. Nothing is, if a position is not finite. */
export function clip(vertices: readonly Vertex[], planes: readonly ClipPlane[]): readonly Vertex[] {
  const isSound = vertices.every((vertex) => Number.isFinite(vertex[0] + vertex[1] + vertex[2] + vertex[3]));
  return isSound ? planes.reduce(cut, vertices) : [];
}
