import { type SampleOperands, sampleOperands } from '../../../ir/instructions.ts';
import { textureShapeOf } from '../../../ir/signatures.ts';
import { scalarOf } from '../../../ir/types.ts';
import type { SamplerState } from '../../state.ts';
import { SLOW } from '../compiler/emitter.ts';
import type { Lowering, Rules } from '../compiler/lowering.ts';
import type { LoopMaker, Register, Row } from '../program.ts';
import type { Image } from '../resources/image.ts';
import { clampedLevel, Sampler } from '../resources/sampler.ts';
import { wordCount } from '../words.ts';
import { emitDerivative } from './lanes.ts';
import { texelWriter } from './textures.ts';

type Role = keyof SampleOperands;

/** Finishes one lane's lookup, once the sampler has its operands and the level is known. */
type Finish = (sampler: Sampler, image: Image, state: SamplerState, level: number, lane: number) => void;

function wordsByRole(operands: SampleOperands, usesLevel: boolean, to: Lowering): Map<Role, readonly Register[]> {
  const words = new Map(Object.entries(operands).map(([role, value]) => [role as Role, to.wordsOf(value)]));
  if (usesLevel && !operands.level && !operands.gradientX) {
    words.set('gradientX', emitDerivative(operands.coordinate, 'x', false, to));
    words.set('gradientY', emitDerivative(operands.coordinate, 'y', false, to));
  }
  return words;
}

function emitLookup(
  operands: SampleOperands,
  { usesLevel, results }: { readonly usesLevel: boolean; readonly results: number },
  makeFinish: (results: Row[]) => Finish,
  to: Lowering,
): Register[] {
  const words = [...wordsByRole(operands, usesLevel, to)];
  const makeLoop: LoopMaker = (resultRows, operandRows, machine) => {
    const rest = [...operandRows];
    const rows = new Map(words.map(([role, { length }]) => [role, rest.splice(0, length)]));
    const all = (role: Role): Row[] => rows.get(role) ?? [];
    const one = (role: Role): Row | undefined => all(role)[0];
    const [[texture], [samplerHandle], coordinate] = [all('texture'), all('sampler'), all('coordinate')];
    const [gradientX, gradientY, offset] = [all('gradientX'), all('gradientY'), all('offset')];
    const [layer, reference, level] = [one('layer'), one('reference'), one('level')];
    const [bias, minLevel] = [one('bias'), one('minLevel')];
    const sampler = new Sampler(textureShapeOf(operands.texture).dimension, reference !== undefined);
    const finish = makeFinish(resultRows);

    return (lanes, count) => {
      const { images, samplers } = machine.table;
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) {
        const image = images[texture.i32[l]];
        const state = samplers[samplerHandle.i32[l]];
        for (let axis = 0; axis < coordinate.length; axis++) sampler.coordinate[axis] = coordinate[axis].f32[l];
        for (let axis = 0; axis < offset.length; axis++) sampler.offset[axis] = offset[axis].i32[l];
        for (let axis = 0; axis < gradientX.length; axis++) {
          sampler.gradientX[axis] = gradientX[axis].f32[l];
          sampler.gradientY[axis] = gradientY[axis].f32[l];
        }
        if (layer) sampler.layer = layer.u32[l];
        if (reference) sampler.reference = reference.f32[l];
        let wanted = level ? level.f32[l] : usesLevel ? sampler.levelFromGradients(image) : 0;
        wanted += (state.levelBias ?? 0) + (bias ? bias.f32[l] : 0);
        finish(sampler, image, state, minLevel ? Math.max(wanted, minLevel.f32[l]) : wanted, l);
      }
    };
  };
  const registers = words.flatMap(([, each]) => each);
  return to.emit(makeLoop, registers, { results, cost: 3 * SLOW });
}

export const SAMPLING_RULES = {
  textureSample: (instruction, to) => {
    const { type, gather } = instruction;
    const makeFinish = (results: Row[]): Finish => {
      const write = texelWriter(scalarOf(type), results);
      return (sampler, image, state, level, lane) => {
        if (gather === undefined) sampler.sample(image, state, level);
        else sampler.gather(image, state, gather);
        write(lane, sampler.result);
      };
    };
    const traits = { usesLevel: gather === undefined, results: wordCount(type) };
    return emitLookup(sampleOperands(instruction), traits, makeFinish, to);
  },

  textureLevelOfDetail: ({ clamped, operands: [texture, sampler, coordinate] }, to) => {
    const makeFinish =
      ([{ f32: result }]: Row[]): Finish =>
      (_, image, state, level, lane) => {
        result[lane] = clamped ? clampedLevel(image, state, level) : level;
      };
    return emitLookup({ texture, sampler, coordinate }, { usesLevel: true, results: 1 }, makeFinish, to);
  },
} satisfies Partial<Rules>;
