import type { Instruction } from '../../../ir/instructions.ts';
import type { Shader } from '../../../ir/module.ts';
import { isPure } from '../../../ir/operations/table.ts';
import { EngineFault } from '../../engine.ts';
import { lowerArithmetic } from '../instructions/arithmetic.ts';
import { BUFFER_RULES } from '../instructions/buffers.ts';
import { CONTROL_RULES, inline } from '../instructions/control.ts';
import { declareOutputs, INTERFACE_RULES } from '../instructions/interface.ts';
import { LANE_RULES } from '../instructions/lanes.ts';
import { SAMPLING_RULES } from '../instructions/sampling.ts';
import { TEXTURE_RULES } from '../instructions/textures.ts';
import { VALUE_RULES } from '../instructions/values.ts';
import { declareGlobals, VARIABLE_RULES } from '../instructions/variables.ts';
import type { Program } from '../program.ts';
import { allocateRows } from './allocate.ts';
import { skipNeedlessFlushes } from './flushed.ts';
import { Lowering, type Rule, type Rules } from './lowering.ts';
import { optimize } from './optimize.ts';
import { survey } from './survey.ts';
import { markUniformity } from './uniformity.ts';

const ignore = (): void => {};

function refuse({ op, origin }: Instruction): never {
  throw new EngineFault('INTERNAL_ERROR', `A kernel cannot hold ${op}; a pass should have lowered it.`, origin?.range);
}

const RULES = {
  ...VALUE_RULES,
  ...VARIABLE_RULES,
  ...CONTROL_RULES,
  ...INTERFACE_RULES,
  ...BUFFER_RULES,
  ...TEXTURE_RULES,
  ...SAMPLING_RULES,
  ...LANE_RULES,
  // A workgroup runs in lockstep, so whichever lanes reach a barrier are there together already.
  barrier: ignore,
  step: ignore,
  print: ignore,
  assert: ignore,
  emitVertex: refuse,
  cutStrip: refuse,
  setMeshCounts: refuse,
  meshIndices: refuse,
  dispatchMesh: refuse,
  meshPayload: refuse,
  traceRay: refuse,
  reportHit: refuse,
  callShader: refuse,
  ignoreHit: refuse,
  acceptHitAndEndSearch: refuse,
  rayQueryTrace: refuse,
  rayQueryProceed: refuse,
  rayQueryAbort: refuse,
  rayQueryCommit: refuse,
  rayQueryValue: refuse,
} satisfies Rules;

const lowerInstruction: Rule<Instruction> = (instruction, to) =>
  isPure(instruction)
    ? lowerArithmetic(instruction, to)
    : (RULES[instruction.op] as Rule<Instruction>)(instruction, to);

export function compileShader(shader: Shader): Program {
  const to = new Lowering(shader, lowerInstruction);
  const body = optimize(
    to.collect(() => {
      declareOutputs(to);
      inline(shader.entry, to, () => declareGlobals(to));
    }),
  );
  skipNeedlessFlushes(body, to.pinned, to.constants);
  const used = survey(body);
  markUniformity(body);
  const rowCount = allocateRows(body, used, to.pinned);
  const { needs, constants, handles, inputs, outputs } = to;
  return { body, rowCount, needs, constants, handles, inputs, outputs, areas: [...to.areas.values()] };
}
