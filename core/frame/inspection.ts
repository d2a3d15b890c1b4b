/** What an event browser asks of a frame. Each answer comes from a replay, and leaves the frame as it was. */
import type { TextureDescription } from '../engines/state.ts';
import type { SelectedStage } from '../passes/trace/selection.ts';
import type { Pipeline } from '../project/pipeline-schema.ts';
import { type Command, isEvent } from './commands.ts';
import { executeCommand } from './execute/execute.ts';
import { Report } from './messages.ts';
import type { PlayedFrame } from './player.ts';
import type { ResourceSet } from './resource-set.ts';
import { type Touch, touchedBy } from './touched.ts';

export interface FrameOutline {
  /** Without the bytes that they write. */
  readonly commands: readonly Command[];
  readonly pipelines: readonly Pipeline[];
  /** For each event, the stages that can be traced. */
  readonly stages: readonly (readonly SelectedStage[])[];
}

export function outlineOf({ commands, pipelines, replay }: PlayedFrame): FrameOutline {
  const withoutBytes = (command: Command): Command => {
    if (command.kind === 'declare')
      return { ...command, declaration: { ...command.declaration, ...{ contents: undefined } } };
    return 'base64' in command ? { ...command, base64: '' } : command;
  };
  return {
    commands: commands.map(withoutBytes),
    pipelines,
    stages: replay.events.map((_, event) => replay.stagesOf(event)),
  };
}

const TIMED: ReadonlySet<Command['kind']> = new Set(['clear', 'copy', 'copyRows', 'fill']);

/** The milliseconds that the engine spends on each command; null for those that give it no work. */
export async function timeCommands({ commands, replay, programs }: PlayedFrame): Promise<(number | null)[]> {
  const resources = (await replay.before(0)).fork();
  const context = { ...programs, resources, report: new Report() };
  const times: (number | null)[] = [];
  let event = 0;
  try {
    for (const command of commands) {
      const work = () => executeCommand(context, command, isEvent(command) ? event++ : event);
      if (isEvent(command) || TIMED.has(command.kind)) {
        // A fork copies a resource when it first writes it, which is no part of the command.
        for (const { resource, written } of await touchedBy(context, command))
          if (written) resources.members(resource, 'write');
        times.push(await resources.engine.measure(work));
      } else times.push((await work()) ?? null);
    }
  } finally {
    resources.release();
  }
  return times;
}

export interface Contents<Bytes = Uint8Array> {
  /** Absent for a buffer. */
  readonly texture?: TextureDescription;
  readonly bytes: Bytes;
}

export interface Inspection<Bytes = Uint8Array> {
  /** The buffers, textures and samplers that the command uses. */
  readonly touches: readonly Touch[];
  /** Of the resource asked for, or else of the first that the command writes. */
  readonly resource?: string;
  readonly before?: Contents<Bytes>;
  readonly after?: Contents<Bytes>;
}

async function contentsOf(resources: ResourceSet, name: string | undefined): Promise<Contents | undefined> {
  if (name === undefined || !resources.has(name)) return undefined;
  const [memory] = resources.members(name);
  return (
    memory && { texture: memory.kind === 'texture' ? memory.description : undefined, bytes: await resources.read(name) }
  );
}

export async function inspectCommand(
  { commands, replay, programs }: PlayedFrame,
  position: number,
  wanted?: string,
): Promise<Inspection> {
  const command = commands.at(position);
  if (!command) return { touches: [] };
  const resources = await replay.before(position);
  const touches = await touchedBy({ ...programs, resources }, command);
  const chosen = touches.find((touch) => touch.resource === wanted) ?? touches.find(({ role }) => role === 'target');
  const resource = (chosen ?? touches.find(({ written }) => written) ?? touches.at(0))?.resource;
  const before = await contentsOf(resources, resource);
  const isWritten = touches.some((touch) => touch.resource === resource && touch.written);
  return {
    touches,
    resource,
    before,
    after: isWritten ? await contentsOf(await replay.before(position + 1), resource) : before,
  };
}
