import type { RegisterClass } from '../ir/module.ts';
import { heapSlot, registerSlot, type Slot, slotOf } from '../ir/slots.ts';
import { didYouMean } from '../ir/suggest.ts';
import { projectError } from './files.ts';
import type { Binding, Descriptor, Pipeline } from './pipeline-schema.ts';
import type { ProjectResource } from './resource-schema.ts';

export function resourceNamed(resources: readonly ProjectResource[], name: string): ProjectResource {
  const found = resources.find((resource) => resource.name === name);
  if (found) return found;
  const names = resources.map((resource) => resource.name);
  throw projectError(`there is no resource named '${name}'${didYouMean(name, names)}`);
}

export function registerClassOf({ kind }: ProjectResource, { access }: Descriptor): RegisterClass {
  return kind === 'sampler' ? 's' : ({ constant: 'b', read: 't', write: 'u' } as const)[access];
}

function slotsOfBinding(binding: Binding, resource: ProjectResource, element: number): Slot[] {
  const { register, space = 0, heapIndex, group = 0, binding: number, argument } = binding;
  const slots = [
    register !== undefined && registerSlot(registerClassOf(resource, binding), register + element, space),
    heapIndex !== undefined && heapSlot(resource.kind === 'sampler' ? 'sampler' : 'resource', heapIndex + element),
    number !== undefined && slotOf({ kind: 'group', group, binding: number }, element),
    argument !== undefined && element === 0 && slotOf({ kind: 'ordinal', index: argument }),
  ];
  return slots.filter((slot) => slot !== false);
}

/** What a pipeline binds, in every slot where some language would look for it. */
export function descriptorsOf(
  { bindings }: Pick<Pipeline, 'bindings'>,
  resources: readonly ProjectResource[],
): Map<Slot, Descriptor> {
  const descriptors = new Map<Slot, Descriptor>();
  for (const binding of bindings) {
    const resource = resourceNamed(resources, binding.resource);
    const members = binding.element === undefined && 'arraySize' in resource ? (resource.arraySize ?? 1) : 1;
    for (let member = 0; member < members; member++) {
      const descriptor = { ...binding, element: binding.element ?? member };
      for (const slot of slotsOfBinding(binding, resource, member)) descriptors.set(slot, descriptor);
    }
  }
  return descriptors;
}
