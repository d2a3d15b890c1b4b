/** Event markers, which lists, queues and `pix` all have. */
import type { Command } from '../../commands.ts';
import { ALLOWED, type CommandList } from '../lists.ts';
import type { Members } from '../objects.ts';
import type { Queue } from '../queues.ts';
import type { Arguments } from '../values.ts';

export function markers<Self>(mark: (self: Self, command: Command, args: Arguments) => unknown): Members<Self> {
  return {
    beginEvent: (self, args) => mark(self, { kind: 'beginEvent', text: args.label() }, args),
    endEvent: (self, args) => mark(self, { kind: 'endEvent' }, args),
    setMarker: (self, args) => mark(self, { kind: 'note', call: 'setMarker', text: args.label() }, args),
  };
}

export function markList(list: CommandList, command: Command): void {
  list.record(ALLOWED.all, (submission) => submission.emit(command));
}

export function markQueue(queue: Queue, command: Command): Promise<void> {
  return queue.enqueue(() => queue.device.runner.run(command));
}
