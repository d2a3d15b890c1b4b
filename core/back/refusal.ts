import { errorAt, type SourceError } from '../ir/diagnostics.ts';
import type { Shader } from '../ir/module.ts';
import { type Origin, startOfFile } from '../ir/source.ts';

/** Says what WebGPU cannot do, at the place that asks for it or else at the entry point. */
export function refusal(shader: Shader, what: string, origin?: Origin): SourceError {
  const range = (origin ?? shader.entry.origin)?.range ?? startOfFile(shader.name);
  return errorAt(range, `${what}. The CPU engine can run this shader.`);
}
