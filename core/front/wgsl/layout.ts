import type { Layout } from '../../ir/layout.ts';
import { vectorOf } from '../../ir/types.ts';
import { strideOf, type Type } from './types.ts';

const layouts = new WeakMap<Type, Layout | undefined>();

/** Where the parts of a type lie in a buffer; for a texture, its texel. Pointers and samplers have no layout. */
export function layoutOf(type: Type): Layout | undefined {
  if (!layouts.has(type)) layouts.set(type, computeLayout(type));
  return layouts.get(type);
}

export function storedLayoutOf(type: Type): Layout {
  const layout = layoutOf(type);
  if (!layout) throw new TypeError(`${type.name} cannot be stored`);
  return layout;
}

function computeLayout(type: Type): Layout | undefined {
  switch (type.kind) {
    case 'scalar':
    case 'vector':
    case 'atomic':
      return { kind: 'numeric', type: type.ir };
    case 'matrix':
    case 'array':
      return {
        kind: 'array',
        element: storedLayoutOf(type.element),
        length: type.count,
        stride: strideOf(type.element),
      };
    case 'struct': {
      const members = type.members.map(({ name, offset, type }) => ({ name, offset, layout: storedLayoutOf(type) }));
      return { kind: 'struct', type: type.ir.kind === 'struct' ? type.ir : undefined, size: type.size, members };
    }
    case 'texture':
      return { kind: 'numeric', type: vectorOf(type.component.ir, type.family.class === 'depth' ? 1 : 4) };
    default:
      return undefined;
  }
}
