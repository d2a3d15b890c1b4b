/** Turns a pipeline's instrumented shaders into kernels. */
import { errorAt } from '../ir/diagnostics.ts';
import type { Kernel } from '../ir/kernel.ts';
import type { Shader, Stage } from '../ir/module.ts';
import type { SourceRange } from '../ir/source.ts';
import { isWritable } from '../ir/types.ts';
import { usedResources } from '../ir/walk.ts';
import { TOPOLOGY_TRAITS } from '../passes/stages/draw-layout.ts';
import { linkStages } from '../passes/stages/link.ts';
import { fullScreenTriangle, shadedAhead, shadedInPlace, vertexBytes } from '../passes/stages/vertex-source.ts';
import type { Plan, ProgramRequest } from './program.ts';

export interface Planned {
  readonly plan: Plan;
  /** A kernel that stands for one stage has the name by which that stage is selected. */
  readonly kernels: Readonly<Record<string, Kernel>>;
}

export interface PlanInput {
  readonly request: ProgramRequest;
  readonly shaders: readonly Shader[];
  /** The last shader of each stage. */
  readonly stages: Partial<Record<Stage, Shader>>;
  /** Where to report a fault of the pipeline as a whole. */
  readonly place: SourceRange;
}

export function writesMemory(shader: Shader): boolean {
  return usedResources(shader).some(({ type }) => isWritable(type.shape));
}

function planDraw({ request, stages: { vertex, pixel }, place }: PlanInput): Planned {
  const layout = request.vertexLayout ?? { topology: 'triangle-list', attributes: [] };
  const { primitive } = TOPOLOGY_TRAITS[layout.topology];
  const source = vertex ? shadedInPlace(vertex, layout) : fullScreenTriangle(pixel?.inputs ?? []);
  if (!vertex || !writesMemory(vertex)) {
    return { plan: { kind: 'draw', primitive }, kernels: { draw: linkStages(source, pixel, primitive, place) } };
  }
  const ahead = shadedAhead(source);
  return {
    plan: { kind: 'draw', primitive, shadedVertexBytes: vertexBytes(source.outputs) },
    kernels: {
      vertex: { kind: 'compute', shader: ahead.shader },
      draw: linkStages(ahead.source, pixel, primitive, place),
    },
  };
}

export function planKernels(input: PlanInput): Planned {
  const { shaders, stages, place } = input;
  const consistsOf = (...allowed: Stage[]): boolean => shaders.every(({ stage }) => allowed.includes(stage));
  if (stages.compute && shaders.length === 1) {
    const { compute } = stages;
    return {
      plan: { kind: 'compute', workgroupSize: compute.workgroupSize },
      kernels: { compute: { kind: 'compute', shader: compute } },
    };
  }
  if (consistsOf('vertex', 'pixel')) return planDraw(input);
  throw errorAt(place, `these stages do not make a pipeline: ${shaders.map(({ stage }) => stage).join(', ')}`);
}
