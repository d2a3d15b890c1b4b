/** The faces of a cube map in D3D's order: +x, -x, +y, -y, +z, -z. */
type Direction = ArrayLike<number>;
type SignedAxis = readonly [axis: number, sign: number];

/** For each face, the directions in which its two texture coordinates grow. */
// biome-ignore format: one face a line
const FACE_AXES: readonly (readonly [SignedAxis, SignedAxis])[] = [
  [[2, -1], [1, -1]],
  [[2, 1], [1, -1]],
  [[0, 1], [2, 1]],
  [[0, 1], [2, -1]],
  [[0, 1], [1, -1]],
  [[0, -1], [1, -1]],
];

/** Ties go to z, then y. */
export function faceOf(direction: Direction): number {
  const [x, y, z] = [Math.abs(direction[0]), Math.abs(direction[1]), Math.abs(direction[2])];
  const axis = z >= x && z >= y ? 2 : y >= x ? 1 : 0;
  return axis * 2 + Number(direction[axis] < 0);
}

function outward(face: number, direction: Direction): number {
  return face & 1 ? -direction[face >> 1] : direction[face >> 1];
}

function along(face: number, coordinate: number, direction: Direction): number {
  const [axis, sign] = FACE_AXES[face][coordinate];
  return sign * direction[axis];
}

/** Coordinate 0 or 1 of the point where a direction meets a face, from 0 to 1. */
export function faceCoordinate(face: number, coordinate: number, direction: Direction): number {
  return (along(face, coordinate, direction) / outward(face, direction) + 1) / 2;
}

/** How fast `faceCoordinate` changes when the direction changes by `change`. */
export function faceGradient(face: number, coordinate: number, direction: Direction, change: Direction): number {
  const major = outward(face, direction);
  const slope = along(face, coordinate, direction) / major;
  return (along(face, coordinate, change) - slope * outward(face, change)) / (2 * major);
}

/** The texel of the next face that stands in for one just over an edge of `face`. */
export function acrossEdge(face: number, x: number, y: number, size: number): { face: number; x: number; y: number } {
  const direction = [0, 0, 0];
  direction[face >> 1] = face & 1 ? -size : size;
  for (const [coordinate, [axis, sign]] of FACE_AXES[face].entries()) {
    direction[axis] = sign * (2 * (coordinate ? y : x) + 1 - size);
  }
  const next = faceOf(direction);
  const texel = (coordinate: number): number => Math.floor(faceCoordinate(next, coordinate, direction) * size);
  return { face: next, x: texel(0), y: texel(1) };
}
