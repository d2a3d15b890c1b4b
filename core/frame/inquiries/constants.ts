import { slotOf } from '../../ir/slots.ts';
import type { Selection } from '../../passes/trace/selection.ts';
import { bytesOfWords, toBase64 } from '../../project/bytes.ts';
import { programFor } from '../execute/event-run.ts';
import type { PlayedFrame } from '../player.ts';

export interface BoundConstants {
  readonly pipeline: string;
  /** As the shader calls it. */
  readonly name: string;
  readonly base64: string;
}

/** D3D's limit on a view of a constant buffer. */
const MOST_CONSTANT_BYTES = 64 * 1024;

/** The constant buffers that an event's shaders use, as they were bound for it. */
export async function constantsOf({ replay, programs }: PlayedFrame, select: Selection): Promise<BoundConstants[]> {
  const command = replay.events[replay.eventOf(select) ?? -1];
  if (!command) return [];
  const { info } = await programFor(programs, command);
  const found: BoundConstants[] = [];
  for (const { name, point, shape } of info.uses) {
    const bound = command.bindings[slotOf(point)];
    if (!bound || shape.kind !== 'buffer' || shape.access !== 'constant') continue;
    const add = (bytes: Uint8Array) => found.push({ pipeline: command.pipeline, name, base64: toBase64(bytes) });
    if ('words' in bound) {
      add(bytesOfWords(bound.words));
      continue;
    }
    const resources = await replay.before(replay.commands.indexOf(command));
    const memory = resources.members(bound.resource).at(bound.element ?? 0);
    const { offset = 0, size = MOST_CONSTANT_BYTES } = bound;
    if (memory?.kind !== 'buffer' || offset >= memory.size) continue;
    add(await resources.engine.read(memory, offset, Math.min(size, memory.size - offset, MOST_CONSTANT_BYTES)));
  }
  return found;
}
