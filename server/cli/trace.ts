import type { TraceReply } from '../../core/api/schemas.ts';
import { SetupError } from '../faults.ts';
import { perform } from '../perform.ts';
import { EXIT, type ExitCode, type OutputOptions, print, printJson, warn } from './output.ts';
import { loadProject, type ProjectOptions } from './project.ts';

/** Each of these options is also the selection's field. */
const STAGE_OF = { thread: 'compute', pixel: 'pixel', vertex: 'vertex', primitive: 'geometry', launch: 'ray' } as const;
type Selector = keyof typeof STAGE_OF;

interface TraceOptions extends ProjectOptions, OutputOptions, Partial<Record<Selector, number | number[]>> {
  readonly stage?: string;
  readonly instance?: number;
  readonly event?: number;
  readonly format?: string;
  readonly frames?: number;
}

function selectionOf(options: TraceOptions): object {
  const selectors = Object.keys(STAGE_OF) as Selector[];
  const [chosen, ...others] = selectors.filter((selector) => options[selector] !== undefined);
  if (!chosen || others.length > 0) {
    throw new SetupError(
      `Choose what to trace with exactly one of ${selectors.map((name) => `--${name}`).join(', ')}.`,
    );
  }
  const { stage, instance, event } = options;
  return { stage: (chosen === 'thread' && stage) || STAGE_OF[chosen], [chosen]: options[chosen], instance, event };
}

function traceLines({ invocations }: TraceReply): string[] {
  return invocations.flatMap(({ steps }, index) => [
    `Invocation ${index + 1} of ${invocations.length}: ${steps.length} steps`,
    ...steps.map(({ file, line, depth, writes = [] }) => {
      const values = writes.map(({ name, value }) => `${name} = ${JSON.stringify(value)}`);
      return `${file}:${line}: ${'  '.repeat(depth)}${values.join(', ')}`.trimEnd();
    }),
  ]);
}

export async function traceCommand(paths: string[], options: TraceOptions): Promise<ExitCode> {
  const { format, frames, json } = options;
  const select = selectionOf(options);
  const reply = await perform('trace', { project: loadProject(paths, options), select, format, frames });
  if (json) printJson(reply);
  else print(traceLines(reply));
  if (reply.truncated) warn(['warning: the trace passed its size limit, so its end is missing']);
  if (reply.invocations.length > 0) return EXIT.success;
  warn([`error: no invocation matches ${JSON.stringify(select)}`]);
  return EXIT.fault;
}
