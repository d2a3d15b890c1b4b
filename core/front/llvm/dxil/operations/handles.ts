import { constantNumber } from '../../../../ir/constants.ts';
import type { Value } from '../../../../ir/module.ts';
import { handleOf } from '../../../../ir/types.ts';
import { refuse } from '../../refusal.ts';
import { type DxCall, type DxOperations, handleLeaf, type ShaderState } from '../call.ts';
import { CLASSES, type DeclaredResource, Kind, shapeOf } from '../resources.ts';

const IS_UAV = 1 << 12;
const IS_COMPARISON = 1 << 15;

export function declaredHandle(state: ShaderState, { resource, properties }: DeclaredResource, index: Value): Value {
  return handleLeaf(state, resource.type, { properties, make: (b) => b.resource(resource, index) });
}

/** An array's elements are named by their registers. */
function atRegister(c: DxCall, register: Value, test: (declared: DeclaredResource) => boolean): Value {
  const declared = c.state.resources.find(test) ?? refuse('dx.resources does not declare this resource');
  return declaredHandle(c.state, declared, declared.register ? c.b.op('sub', register, declared.register) : register);
}

function constantFields(c: DxCall, at: number): number[] {
  return c.site.values
    .leaves(c.operand(at))
    .map((leaf) => constantNumber(leaf) ?? refuse(`argument ${at + 1} must be a constant`));
}

export const HANDLES: DxOperations = {
  57: [
    'CreateHandle',
    (c) => atRegister(c, c.arg(2), (each) => each.class === c.pick(0, CLASSES) && each.id === c.immediate(1)),
  ],
  160: ['CreateHandleForLib', (c) => c.site.values.leaves(c.operand(0))[0]],
  217: [
    'CreateHandleFromBinding',
    (c) => {
      const [register, , space, registerClass] = constantFields(c, 0);
      return atRegister(
        c,
        c.arg(1),
        (each) => each.class === CLASSES[registerClass] && each.space === space && each.register === register,
      );
    },
  ],
  // It stays a bare index until it is annotated, since only that gives it a type.
  218: ['CreateHandleFromHeap', (c) => c.arg(0)],
  216: [
    'AnnotateHandle',
    (c) => {
      const given = c.arg(0);
      if (given.type.kind === 'handle') return given;
      const [basics, more] = constantFields(c, 1);
      const kind = basics & 0xff;
      const detail =
        kind === Kind.sampler ? Number((basics & IS_COMPARISON) !== 0) : kind === Kind.structured ? more : more & 0xff;
      const properties = { kind, writable: (basics & IS_UAV) !== 0, detail };
      const type = handleOf(shapeOf(properties));
      return handleLeaf(c.state, type, { properties, make: (b) => b.emit('heapResource', type, [given]) });
    },
  ],
};
