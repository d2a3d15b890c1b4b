import { invalidCall } from '../codes.ts';
import { CommandList, LIST_TYPES, type ListType } from '../lists.ts';
import type { Members, ScriptObject } from '../objects.ts';
import { TIMESTAMP_FREQUENCY } from '../queries.ts';
import { drainQueues, Fence, Queue } from '../queues.ts';
import type { Arguments } from '../values.ts';
import { markers, markQueue } from './markers.ts';

/** A type, or a description that has one; direct if there is neither. */
export function takeListType(args: Arguments): ListType {
  const given = args.takeIf('type', (value) => value.isText || value.isRecord);
  return (given?.isRecord ? given.field('type').given : given)?.oneOf(LIST_TYPES) ?? 'direct';
}

const resultOf = ({ device }: ScriptObject): string => (device.removal ? 'DXGI_ERROR_DEVICE_REMOVED' : 'S_OK');

export const DEVICE_QUEUES: Members<ScriptObject> = {
  createCommandQueue({ device }, args) {
    const type = takeListType(args);
    if (type === 'bundle') device.complain(invalidCall('A queue is direct, compute or copy.'));
    return new Queue(device, type);
  },
  createFence: ({ device }, args) => new Fence(device, args.take('initialValue').given?.count() ?? 0),
  getDeviceRemovedReason: ({ device }) => (device.removal ? 'DXGI_ERROR_INVALID_CALL' : 'S_OK'),
};

export const QUEUE: Members<Queue> = {
  async executeCommandLists(queue, args) {
    const lists = args.counted('lists').map((list) => list.object(CommandList));
    if (!queue.device.removal) await queue.execute(lists);
    return resultOf(queue);
  },
  async signal(queue, args) {
    await queue.signal(args.take('fence').object(Fence), args.take('value').count());
    return resultOf(queue);
  },
  async wait(queue, args) {
    await queue.wait(args.take('fence').object(Fence), args.take('value').count());
    return resultOf(queue);
  },
  getTimestampFrequency: () => TIMESTAMP_FREQUENCY,
  ...markers(markQueue),
};

function wait(fence: Fence, args: Arguments): string {
  fence.wait(args.take('value').count());
  return resultOf(fence);
}

export const FENCE: Members<Fence> = {
  wait,
  /** As with a null event in D3D12, this blocks. */
  setEventOnCompletion: wait,
  getCompletedValue: (fence) => fence.poll(),
  completedValue: { get: (fence) => fence.poll() },
  async signal(fence, args) {
    fence.signalFromScript(args.take('value').count());
    await drainQueues(fence.device);
    return resultOf(fence);
  },
};
