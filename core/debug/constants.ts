import type { Layout } from '../ir/layout.ts';
import { byteSize, readScalar, type Scalar } from '../ir/scalars.ts';
import { arrayOf, SCALARS, scalarOf, structOf, type Type, widthOf } from '../ir/types.ts';
import { viewOf } from '../project/bytes.ts';
import { Cell } from './cell.ts';

function typeOf(layout: Layout): Type {
  if (layout.kind === 'numeric') return layout.type;
  if (layout.kind === 'array') return arrayOf(typeOf(layout.element), layout.length ?? 1);
  const members = layout.members.map(({ name, layout: inner }) => ({ name, type: typeOf(inner) }));
  return structOf(layout.type?.name ?? 'struct', members);
}

function scalarsOf(layout: Layout, view: DataView, at: number): Scalar[] {
  if (layout.kind === 'struct')
    return layout.members.flatMap((member) => scalarsOf(member.layout, view, at + member.offset));
  if (layout.kind === 'array') {
    return Array.from({ length: layout.length ?? 1 }, (_, index) =>
      scalarsOf(layout.element, view, at + index * layout.stride),
    ).flat();
  }
  const type = SCALARS[scalarOf(layout.type).name];
  return Array.from({ length: widthOf(layout.type) }, (_, index) => {
    const offset = at + index * (layout.componentStride ?? byteSize(type));
    return offset + byteSize(type) <= view.byteLength ? readScalar(view, offset, type) : readScalar(ZEROS, 0, type);
  });
}

const ZEROS = new DataView(new ArrayBuffer(8));

/** A buffer's contents as a value. As for the shader, what lies beyond its end is zero. */
export function cellOfBytes(layout: Layout, bytes: Uint8Array): Cell {
  const cell = new Cell(typeOf(layout));
  for (const [index, scalar] of scalarsOf(layout, viewOf(bytes), 0).entries()) cell.setScalar(index, scalar);
  return cell;
}

/** Each buffer goes by its own name, and as in a `cbuffer` each of its members by theirs. */
export function constantNames(buffers: ReadonlyMap<string, Cell>): Map<string, Cell> {
  const members = [...buffers.values()].flatMap((cell) =>
    cell.type.kind === 'struct' ? cell.type.members.map(({ name }, index) => [name, cell.part(index)] as const) : [],
  );
  return new Map([...buffers, ...members.filter(([name]) => !buffers.has(name))]);
}
