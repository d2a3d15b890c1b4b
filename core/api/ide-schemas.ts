/** The routes by which a page compiles for its own GPU. Their replies are typed in `compile/` and `debug/`. */
import { z } from 'zod';
import { SELECTED_STAGES } from '../passes/trace/selection.ts';
import { Pipeline, ShaderReference, TOPOLOGIES, VertexAttribute } from '../project/pipeline-schema.ts';
import { Count, IndexFormat, Name } from '../project/resource-schema.ts';
import { Project } from '../project/schema.ts';
import { RunRequest, Selection } from './schemas.ts';

export const PrepareRequest = z.object({ project: Project });
export const OutlineRequest = z.object({ project: Project, file: Name });

const Survey = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('steps') }),
  z.object({ kind: z.literal('value'), site: Count, variable: Count, offset: Count, count: z.int().min(1).max(4) }),
]);

const Extent = z.int().min(1).max(1024);

const Question = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('trace'),
    select: Selection,
    explain: z.boolean().optional(),
    hazards: z.boolean().optional(),
    around: z.tuple([Extent, Extent, Extent]).optional(),
  }),
  z.object({ kind: z.literal('survey'), select: Selection, survey: Survey, visit: Count.optional() }),
  z.object({ kind: z.literal('constants'), select: Selection }),
  z.object({ kind: z.literal('pixelHistory'), texture: Name, pixel: z.tuple([Count, Count]) }),
  z.object({ kind: z.literal('rays'), select: Selection }),
  z.object({ kind: z.literal('stageOutputs'), event: Count.optional() }),
  z.object({ kind: z.literal('log') }),
]);

export const InquireRequest = RunRequest.omit({ validate: true }).extend({
  question: Question,
  loopGuard: z.boolean().optional(),
});

const Instruments = z.object({
  hazards: z.union([z.literal(true), z.object({ screen: z.boolean() })]).optional(),
  loopGuard: z.boolean().optional(),
  rayChecks: z.boolean().optional(),
  rayLog: z.enum(SELECTED_STAGES).optional(),
  keepVertices: z.boolean().optional(),
  offsetGroups: z.boolean().optional(),
  trace: z
    .object({
      stage: z.enum(SELECTED_STAGES),
      format: z.enum(['compact', 'pix']),
      narrow: z.boolean(),
      apart: z.boolean().optional(),
      explain: z.boolean().optional(),
      findings: z.boolean().optional(),
      fragments: z.boolean().optional(),
      survey: Survey.optional(),
    })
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
