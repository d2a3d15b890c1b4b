/** Each entry point as IR and as WGSL, for reading. */
import { generateModule } from '../back/index.ts';
import type { Shader } from '../ir/module.ts';
import { type MappedText, printShader } from '../ir/print.ts';
import { FindingTable } from '../passes/hazards/findings.ts';
import { selectedStageOf } from '../passes/trace/selection.ts';
import type { Pipeline, ShaderReference } from '../project/pipeline-schema.ts';
import type { Project } from '../project/schema.ts';
import { instrument } from './instrument.ts';
import { buildProgram, lowered } from './local-compiler.ts';
import { writesMemory } from './plan.ts';
import type { Instruments } from './program.ts';
import { requestFor } from './request.ts';
import type { Sources } from './sources.ts';

export interface Listing extends ShaderReference {
  readonly ir: MappedText;
  readonly wgsl: MappedText;
}

/** The shader as WebGPU gets it: itself, or the compute shader that stands in for a stage that WebGPU lacks. */
function shaderForWebGpu(sources: Sources, pipeline: Pipeline, at: number, instruments: Instruments): Shader {
  const shader = sources.copies(pipeline.shaders)[at];
  const isNative = ['compute', 'vertex', 'pixel'].includes(shader.stage);
  if (isNative) instrument([shader], instruments, new FindingTable());
  if (isNative && !(shader.stage === 'vertex' && writesMemory(shader))) return shader;
  // A fault in how the pixel shader links is no reason not to show an earlier stage.
  const request = requestFor(
    { ...pipeline, shaders: pipeline.shaders.filter(({ stage }) => stage !== 'pixel') },
    instruments,
  );
  const kernel = buildProgram(sources, request).kernels[selectedStageOf(shader.stage)];
  return kernel.kind === 'compute' ? kernel.shader : kernel.vertex;
}

export function listShaders(sources: Sources, project: Project, traced: boolean): Listing[] {
  const listings = new Map<string, Listing>();
  for (const pipeline of project.pipelines) {
    for (const [at, shader] of sources.shaders(pipeline.shaders).entries()) {
      const reference = pipeline.shaders[at];
      const key = JSON.stringify(reference);
      if (listings.has(key)) continue;
      const trace = { stage: selectedStageOf(shader.stage), format: 'compact', narrow: true } as const;
      const wgsl = generateModule(lowered(shaderForWebGpu(sources, pipeline, at, traced ? { trace } : {})));
      listings.set(key, { ...reference, ir: printShader(shader), wgsl });
    }
  }
  return [...listings.values()];
}
