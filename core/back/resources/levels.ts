/** Works out in the shader which level of detail a sample wants. */
import type { Builder } from '../../ir/builder.ts';
import { f32 } from '../../ir/constants.ts';
import type { SampleOperands } from '../../ir/instructions.ts';
import type { Stage, Value } from '../../ir/module.ts';
import type { SamplerState } from '../../ir/samplers.ts';
import { F32, widthOf } from '../../ir/types.ts';
import { faceGradient, faceOf } from './cube.ts';
import type { Image } from './images.ts';

/** Spells out an implicit level. A vertex shader has no neighbours to differ from, and gets the first level. */
export function withGradients<Named extends Omit<SampleOperands, 'texture' | 'sampler'>>(
  b: Builder,
  named: Named,
  stage: Stage,
): Named {
  const { level, gradientX, coordinate } = named;
  if (level || gradientX) return named;
  if (stage === 'vertex') return { ...named, level: f32(0) };
  const along = (axis: 'x' | 'y'): Value =>
    b.emit('derivative', coordinate.type, [coordinate], { axis, precision: 'coarse' });
  return { ...named, gradientX: along('x'), gradientY: along('y') };
}

/** Beyond any level, and finite. */
const FAR_LEVEL = 1e30;

/** The level at which the longer gradient spans one texel. */
function levelFromGradients(b: Builder, image: Image, coordinate: Value, gradients: readonly Value[]): Value {
  const face = image.handle.dimension === 'cube' ? faceOf(b, coordinate) : undefined;
  const size = b.convert(image.texels.dimensions(b), F32);
  const [x, y] = gradients.map((gradient) => {
    const change = face ? faceGradient(b, face, coordinate, gradient) : gradient;
    const texels = b.op('mul', change, b.swizzle(size, [0, 1, 2].slice(0, widthOf(change.type))));
    return b.op('dot', texels, texels);
  });
  return b.op('mul', b.op('log2', b.op('max', x, y)), 0.5);
}

/** The sum of the sample's own bias and the sampler's, if there is any. */
export function totalBias(b: Builder, bias: Value | undefined, { levelBias }: SamplerState): Value | undefined {
  if (!levelBias) return bias;
  return bias ? b.op('add', bias, levelBias) : f32(levelBias);
}

/** Before the sampler's limits. The operands have a level or gradients. */
export function wantedLevel(
  b: Builder,
  image: Image,
  state: SamplerState,
  { coordinate, level, gradientX, gradientY, bias, minLevel }: Omit<SampleOperands, 'texture' | 'sampler'>,
): Value {
  const base =
    gradientX && gradientY ? levelFromGradients(b, image, coordinate, [gradientX, gradientY]) : (level ?? f32(0));
  const added = totalBias(b, bias, state);
  const biased = added ? b.op('add', base, added) : base;
  return minLevel ? b.op('max', biased, minLevel) : biased;
}

export function limitedBySampler(
  b: Builder,
  level: Value,
  { minLevel = 0, maxLevel = FAR_LEVEL }: SamplerState,
): Value {
  return b.op('min', b.op('max', level, minLevel), Math.min(maxLevel, FAR_LEVEL));
}

export function limitedByImage(b: Builder, level: Value, dimensions: Value): Value {
  return b.op('clamp', level, 0, b.convert(b.op('sub', b.extract(dimensions, 3), 1), F32));
}
