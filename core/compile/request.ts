import type { VertexLayout } from '../passes/stages/draw-layout.ts';
import type { Pipeline } from '../project/pipeline-schema.ts';
import type { Instruments, ProgramRequest } from './program.ts';

/** `assembly` is what a draw may set apart from its pipeline. */
export function requestFor(
  { shaders, graphics, rayTracing }: Pipeline,
  instruments: Instruments,
  assembly?: Omit<VertexLayout, 'attributes'>,
): ProgramRequest {
  const { topology, indexFormat } = assembly ?? {
    topology: graphics?.topology ?? 'triangle-list',
    indexFormat: graphics?.indexBuffer?.format,
  };
  const { table: _, ...rays } = rayTracing ?? { maxDepth: 0, hitGroups: [], table: undefined };
  return {
    shaders,
    vertexLayout: graphics && { topology, indexFormat, attributes: graphics.attributes },
    rayTracing: rayTracing && rays,
    instruments,
  };
}
