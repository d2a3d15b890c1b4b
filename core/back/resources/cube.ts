/** The geometry of cube maps, whose faces are in D3D's order: +x, -x, +y, -y, +z, -z. */
import type { Builder } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { Value } from '../../ir/module.ts';
import { BOOL, F32, I32, U32 } from '../../ir/types.ts';

/** Ties go to z, then y. */
export function faceOf(b: Builder, direction: Value): Value {
  const [x, y, z] = b.parts(b.op('abs', direction));
  const isZ = b.op('and', b.op('ge', z, x), b.op('ge', z, y));
  const axis = b.select(isZ, u32(2), b.convert(b.op('ge', y, x), U32));
  return b.op('add', b.op('mul', axis, 2), b.convert(b.op('lt', b.extract(direction, axis), 0), U32));
}

function byAxis(b: Builder, face: Value, [forX, forY, forZ]: readonly Value[][]): Value {
  const other = b.select(b.op('lt', face, 4), b.vector(forY), b.vector(forZ));
  return b.select(b.op('lt', face, 2), b.vector(forX), other);
}

function signed(b: Builder, face: Value, value: Value): Value {
  return b.select(b.convert(b.op('and', face, 1), BOOL), b.op('neg', value), value);
}

/** A vector's components along the face's two texture axes, and then outwards through it. */
function seenFrom(b: Builder, face: Value, vector: Value): Value {
  const [x, y] = b.parts(vector);
  const [sx, sy, sz] = b.parts(signed(b, face, vector));
  const down = b.op('neg', y);
  return byAxis(b, face, [
    [b.op('neg', sz), down, sx],
    [x, sz, sy],
    [sx, down, sz],
  ]);
}

/** The inverse of `seenFrom`. */
function inWorld(b: Builder, face: Value, local: Value): Value {
  const [s, t] = b.parts(local);
  const [ss, st, outwards] = b.parts(signed(b, face, local));
  const up = b.op('neg', t);
  return byAxis(b, face, [
    [outwards, up, b.op('neg', ss)],
    [s, outwards, st],
    [ss, up, outwards],
  ]);
}

/** Where a direction meets a face, from 0 to 1. */
export function faceCoordinate(b: Builder, face: Value, direction: Value): Value {
  const local = seenFrom(b, face, direction);
  return b.op('mul', b.op('add', b.op('div', b.swizzle(local, [0, 1]), b.extract(local, 2)), 1), 0.5);
}

/** How fast `faceCoordinate` changes when the direction changes by `change`. */
export function faceGradient(b: Builder, face: Value, direction: Value, change: Value): Value {
  const [local, moved] = [seenFrom(b, face, direction), seenFrom(b, face, change)];
  const outwards = b.extract(local, 2);
  const slope = b.op('div', b.swizzle(local, [0, 1]), outwards);
  const across = b.op('sub', b.swizzle(moved, [0, 1]), b.op('mul', slope, b.extract(moved, 2)));
  return b.op('div', across, b.op('mul', outwards, 2));
}

/** x, y and face of the texel that stands for an i32 `index`, which may lie just over an edge of `face`. */
export function texelOnCube(b: Builder, face: Value, index: Value, size: Value): Value {
  const width = b.convert(size, F32);
  const centre = b.op('sub', b.op('add', b.op('mul', b.convert(index, F32), 2), 1), width);
  const direction = inWorld(b, face, b.vector([centre, width]));
  const next = faceOf(b, direction);
  const found = b.convert(b.op('mul', faceCoordinate(b, next, direction), width), I32);
  return b.vector([b.convert(b.op('min', found, b.op('sub', b.convert(size, I32), 1)), U32), next]);
}
