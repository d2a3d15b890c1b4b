import { composite, f32, isZero, u32 } from '../../../../ir/constants.ts';
import type { SampleOperands } from '../../../../ir/instructions.ts';
import type { Value } from '../../../../ir/module.ts';
import {
  arrayOf,
  coordinateCount,
  F32,
  I32,
  SCALARS,
  type TextureShape,
  U32,
  VOID,
  vectorOf,
} from '../../../../ir/types.ts';
import { refuse } from '../../refusal.ts';
import { type DxCall, type DxOperations, type DxResult, fit } from '../call.ts';
import { shapeOf } from '../resources.ts';

/** D3D's standard patterns for 1, 2, 4, 8 and 16 samples in turn, as x and y in sixteenths of a pixel. */
// biome-ignore format: a row for each pattern
const SAMPLE_POSITIONS = [
  0, 0,
  4, 4, -4, -4,
  -2, -6, 6, -2, -6, 2, 2, 6,
  1, -3, -1, 3, 5, 1, -3, -5, -5, 5, -7, -1, 3, 7, 7, -7,
  1, 1, -1, -3, -3, 2, 4, -1, -5, -2, 2, 5, 5, 3, 3, -5, -2, 6, 0, -7, -4, -6, -6, 4, -8, 0, 7, -4, 6, 7, -7, -8,
];

function textureOf(c: DxCall): TextureShape & { readonly width: number } {
  const shape = shapeOf(c.handle(0).properties);
  return shape.kind === 'texture'
    ? { ...shape, width: coordinateCount(shape.dimension) }
    : refuse('this operation needs a texture');
}

function sizeOf(c: DxCall, level: Value): Value[] {
  return c.b.parts(c.b.emit('textureSize', vectorOf(U32, 4), [c.resource(0), level]));
}

export function texelAddress(c: DxCall, first: number): Value {
  const { width, arrayed } = textureOf(c);
  return c.vector(first, width + Number(arrayed));
}

export function loadTexel(c: DxCall, address: Value, level: Value): DxResult {
  return c.b.parts(
    c.b.emit('textureLoad', vectorOf(SCALARS[textureOf(c).component], 4), [c.resource(0), address, level]),
  );
}

export function storeTexel(c: DxCall, address: Value, first: number): undefined {
  const component = SCALARS[textureOf(c).component];
  const components = [0, 1, 2, 3].map((at) =>
    fit(c.b, component === I32 ? c.signed(first + at) : c.arg(first + at), component),
  );
  c.b.emit('textureStore', VOID, [c.resource(0), address, c.b.vector(components)]);
}

export function textureDimensions(c: DxCall): DxResult {
  const [width, height, layers, levels] = sizeOf(c, c.arg(1));
  return [width, textureOf(c).dimension === '1d' ? layers : height, layers, levels];
}

/** Every sample and gather begins: texture, sampler, four coordinates, then its offsets. */
function sample(c: DxCall, extras: Partial<SampleOperands>, gather?: number): DxResult {
  const { b } = c;
  const { width, arrayed, dimension } = textureOf(c);
  const offset = dimension === 'cube' ? undefined : b.convert(c.vector(6, width), I32);
  const operands: SampleOperands = {
    texture: c.resource(0),
    sampler: c.resource(1),
    coordinate: c.vector(2, width),
    layer: arrayed ? b.convert(b.op('round', c.arg(2 + width)), U32) : undefined,
    offset: offset && !isZero(offset) ? offset : undefined,
    ...extras,
  };
  return b.parts(b.sample(operands, gather));
}

const clamp = (c: DxCall, at: number) => ({ minLevel: isZero(c.arg(at)) ? undefined : c.arg(at) });
const gradients = (c: DxCall, at: number) => {
  const { width } = textureOf(c);
  return { gradientX: c.vector(at, width), gradientY: c.vector(at + 3, width), ...clamp(c, at + 6) };
};
const CHANNELS = [0, 1, 2, 3];

export const TEXTURES: DxOperations = {
  60: ['Sample', (c) => sample(c, clamp(c, 9))],
  61: ['SampleBias', (c) => sample(c, { bias: c.arg(9), ...clamp(c, 10) })],
  62: ['SampleLevel', (c) => sample(c, { level: c.arg(9) })],
  63: ['SampleGrad', (c) => sample(c, gradients(c, 9))],
  64: ['SampleCmp', (c) => sample(c, { reference: c.arg(9), ...clamp(c, 10) })],
  65: ['SampleCmpLevelZero', (c) => sample(c, { reference: c.arg(9), level: f32(0) })],
  224: ['SampleCmpLevel', (c) => sample(c, { reference: c.arg(9), level: c.arg(10) })],
  254: ['SampleCmpGrad', (c) => sample(c, { reference: c.arg(9), ...gradients(c, 10) })],
  255: ['SampleCmpBias', (c) => sample(c, { reference: c.arg(9), bias: c.arg(10), ...clamp(c, 11) })],
  73: ['TextureGather', (c) => sample(c, {}, c.pick(8, CHANNELS))],
  74: ['TextureGatherCmp', (c) => sample(c, { reference: c.arg(9) }, c.pick(8, CHANNELS))],
  66: [
    'TextureLoad',
    (c) => {
      const { width, arrayed } = textureOf(c);
      const offset = c.b.vector([...c.args(5, width), ...(arrayed ? [u32(0)] : [])]);
      const address = texelAddress(c, 2);
      return loadTexel(c, isZero(offset) ? address : c.b.op('add', address, offset), c.arg(1));
    },
  ],
  67: ['TextureStore', (c) => storeTexel(c, texelAddress(c, 1), 4)],
  81: [
    'CalculateLOD',
    (c) =>
      c.b.emit('textureLevelOfDetail', F32, [c.resource(0), c.resource(1), c.vector(2, textureOf(c).width)], {
        clamped: c.immediate(5) !== 0,
      }),
  ],
  75: [
    'Texture2DMSGetSamplePosition',
    (c) => {
      const { b } = c;
      const table = composite(
        arrayOf(F32, SAMPLE_POSITIONS.length),
        SAMPLE_POSITIONS.map((sixteenths) => f32(sixteenths / 16)),
      );
      const [count, index] = [sizeOf(c, u32(0))[3], c.arg(1)];
      const entry = b.select(b.op('lt', index, count), b.op('add', b.op('sub', count, 1), index), u32(0));
      return [0, 1].map((axis) => b.extract(table, b.op('add', b.op('mul', entry, 2), axis)));
    },
  ],
};
