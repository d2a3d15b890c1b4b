/** The bodies of the shader routes. The page's `window.shaderscope` takes and gives the same. */
import { z } from 'zod';
import { TextureShape } from '../frame/capture/command-schema.ts';
import { STAGES } from '../ir/module.ts';
import { Triple } from '../project/pipeline-schema.ts';
import { Count, Name } from '../project/resource-schema.ts';
import { FrameInputs, Project } from '../project/schema.ts';

const Severity = z.enum(['error', 'warning', 'info']);
const Range = z.object({ file: z.string(), line: Count, column: Count, endLine: Count, endColumn: Count });

export const Diagnostic = Range.extend({
  severity: Severity,
  message: z.string(),
  notes: z.array(Range.extend({ message: z.string() })).optional(),
});

const event = Count.optional();
const instance = Count.default(0);

export const Selection = z.discriminatedUnion('stage', [
  z.object({ stage: z.enum(['compute', 'mesh', 'amplification']), thread: Triple, event }),
  z.object({ stage: z.literal('pixel'), pixel: z.tuple([Count, Count]), event }),
  z.object({ stage: z.literal('vertex'), vertex: Count, instance, event }),
  z.object({ stage: z.literal('geometry'), primitive: Count, instance, event }),
  z.object({ stage: z.literal('ray'), launch: Triple, event }),
]);

export const Message = z.object({
  severity: Severity,
  code: z.string(),
  text: z.string(),
  file: z.string().optional(),
  line: Count.optional(),
  occurrences: z.number(),
  details: z.record(z.string(), z.unknown()).optional(),
  select: Selection.optional(),
});

export const ImportRequest = z.object({ files: z.array(z.object({ name: Name, base64: z.base64() })).min(1) });
export const ImportReply = z.object({ project: Project });

export const CompileRequest = z.object({ project: Project, instrument: z.boolean().optional() });
/** For each line of generated text, the source line that it came from. */
const LineOrigins = z.array(z.object({ file: z.string(), line: Count }).nullable());
export const CompileReply = z.object({
  shaders: z.array(
    z.object({
      file: z.string(),
      entry: z.string(),
      stage: z.enum(STAGES),
      ir: z.string(),
      wgsl: z.string(),
      irOrigins: LineOrigins,
      wgslOrigins: LineOrigins,
    }),
  ),
  diagnostics: z.array(Diagnostic),
});
export type CompileReply = z.infer<typeof CompileReply>;

export const CaptureFile = z.base64();

export const MOST_FRAMES = 1000;

/** Which frame to work on. `frames` runs that many in turn, a sixtieth of a second apart, and works on the last. */
const frameChoice = {
  project: Project,
  frame: FrameInputs.partial().optional(),
  frames: z.number().int().min(1).max(MOST_FRAMES).optional(),
  /** The frame is then this capture's, run with the project's shaders. */
  capture: CaptureFile.optional(),
};

export const RunRequest = z.object({ ...frameChoice, validate: z.boolean().optional() });
export type RunRequest = z.infer<typeof RunRequest>;

export const RunReply = z.object({
  resources: z.record(z.string(), z.string()),
  messages: z.array(Message),
  log: z.array(z.string()),
  deviceRemoved: z.boolean(),
  /** The name of the texture to show. */
  output: z.string().optional(),
  textures: z.record(z.string(), TextureShape),
  presentation: z.object({
    views: z.array(z.object({ view: z.string(), texture: z.string(), showsHud: z.boolean() })).readonly(),
    capture: z.enum(['none', 'waiting', 'capturing']),
  }),
  /** Those that the script took, in any of the frames. */
  captures: z.array(z.object({ name: z.string(), capture: CaptureFile })),
  /** The verdict on each of the project's expectations. */
  expectations: z.array(z.object({ name: z.string(), passed: z.boolean(), fault: z.string().optional() })),
});
export type RunReply = z.infer<typeof RunReply>;

export const TraceRequest = z.object({
  ...frameChoice,
  select: Selection,
  format: z.enum(['compact', 'pix']).optional(),
});
export type TraceRequest = z.infer<typeof TraceRequest>;

const Step = z.object({
  instruction: Count,
  file: z.string(),
  line: Count,
  depth: Count,
  writes: z.array(z.object({ name: z.string(), value: z.unknown() })).optional(),
  /** The variables that this step left with no value at all. */
  absent: z.array(z.object({ name: z.string(), why: z.enum(['unset', 'undef', 'poison', 'optimizedOut']) })).optional(),
});

export const TraceReply = z.object({
  invocations: z.array(z.object({ steps: z.array(Step) })),
  truncated: z.boolean(),
});
export type TraceReply = z.infer<typeof TraceReply>;
