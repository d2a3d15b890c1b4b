/** The routes by which a page compiles for its own GPU. Their replies are typed in `compile/` and `debug/`. */
import { z } from 'zod';
import { SELECTED_STAGES } from '../passes/trace/selection.ts';
import { Pipeline, ShaderReference, TOPOLOGIES, VertexAttribute } from '../project/pipeline-schema.ts';
import { IndexFormat, Name } from '../project/resource-schema.ts';
import { Project } from '../project/schema.ts';

export const PrepareRequest = z.object({ project: Project });
export const OutlineRequest = z.object({ project: Project, file: Name });

const Instruments = z.object({
  hazards: z.boolean().optional(),
  loopGuard: z.boolean().optional(),
  keepVertices: z.boolean().optional(),
  trace: z
    .object({ stage: z.enum(SELECTED_STAGES), format: z.enum(['compact', 'pix']), narrow: z.boolean() })
    .optional(),
});

export const ProgramBody = z.object({
  files: Project.shape.files,
  request: z.object({
    shaders: z.array(ShaderReference).min(1),
    vertexLayout: z
      .object({
        topology: z.enum(TOPOLOGIES),
        indexFormat: IndexFormat.optional(),
        attributes: z.array(VertexAttribute),
      })
      .optional(),
    rayTracing: Pipeline.shape.rayTracing.unwrap().omit({ table: true }).optional(),
    instruments: Instruments,
  }),
});

export const KernelBody = ProgramBody.extend({
  name: z.string(),
  target: z.object({
    engine: z.literal('webgpu'),
    device: z.object({
      features: z.array(z.string()),
      limits: z.record(z.string(), z.number()),
      workarounds: z.array(z.string()),
    }),
    bindings: z.array(z.looseObject({ slot: z.string() })),
  }),
});

export const AnyObject = z.record(z.string(), z.unknown());
