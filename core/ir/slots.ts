import type { BindingPoint, RegisterClass } from './module.ts';

/** Names one place where a descriptor can be bound. It is text so that it can key a map and cross to the browser. */
export type Slot = string & { readonly brand: 'slot' };

export type HeapKind = 'resource' | 'sampler';

export function registerSlot(registerClass: RegisterClass, register: number, space: number): Slot {
  return `${registerClass}${register} space${space}` as Slot;
}

export function heapSlot(heap: HeapKind, index: number): Slot {
  return `${heap} heap ${index}` as Slot;
}

export function toolSlot(name: string): Slot {
  return `tool ${name}` as Slot;
}

/** The slot of a resource, or of one element of an array of them. */
export function slotOf(point: BindingPoint, element = 0): Slot {
  switch (point.kind) {
    case 'register':
      return registerSlot(point.class, point.register + element, point.space);
    case 'group':
      return `group ${point.group} binding ${point.binding}${element ? `[${element}]` : ''}` as Slot;
    case 'ordinal':
      return `argument ${point.index + element}` as Slot;
    case 'tool':
      return toolSlot(point.name);
  }
}

/** Which element of the array that starts at `point` lies in `slot`, if any does. */
export function elementAt(point: BindingPoint, count: number | 'unbounded', slot: Slot): number | undefined {
  const first = point.kind === 'register' ? point.register : point.kind === 'ordinal' ? point.index : 0;
  const number = point.kind === 'group' ? /\[(\d+)\]$/.exec(slot)?.[1] : /\d+/.exec(slot)?.[0];
  const element = point.kind === 'tool' ? 0 : Number(number ?? 0) - first;
  const inRange = element >= 0 && (count === 'unbounded' || element < count);
  return inRange && slotOf(point, element) === slot ? element : undefined;
}

export function heapIndexAt(heap: HeapKind, slot: Slot): number | undefined {
  const prefix = `${heap} heap `;
  return slot.startsWith(prefix) ? Number(slot.slice(prefix.length)) : undefined;
}
