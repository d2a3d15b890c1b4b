import type { Shader } from '../ir/module.ts';
import { rewriteShader } from '../ir/rewrite.ts';
import { selectedStageOf } from '../passes/trace/selection.ts';
import { traceShaders } from '../passes/trace/trace.ts';
import type { InstrumentInfo, Instruments } from './program.ts';

/** Applies the instruments to a pipeline's shaders as the user wrote them, and removes the marks that they go by. */
export function instrument(shaders: readonly Shader[], { trace }: Instruments): InstrumentInfo {
  const traced = shaders.filter(({ stage }) => selectedStageOf(stage) === trace?.stage);
  const info = { trace: trace && traced.length ? traceShaders(traced, trace) : undefined };
  for (const shader of shaders) {
    rewriteShader(shader, ({ op }) => (op === 'step' || op === 'print' || op === 'assert' ? null : undefined));
  }
  return info;
}
