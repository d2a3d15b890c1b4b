/** Memory that an expression names: part of a variable, or part of a buffer. */
import type { Builder } from '../../ir/builder.ts';
import { constantNumber, u32 } from '../../ir/constants.ts';
import type { DebugVariable, StepWrite } from '../../ir/debug-info.ts';
import type { Value } from '../../ir/module.ts';
import { addOffsets, loadLaidOut, offsetBy, storeLaidOut } from '../../ir/recipes/buffers.ts';
import { type HandleType, handleOf, scalarCount, scalarOffset, U32 } from '../../ir/types.ts';
import { storedLayoutOf } from './layout.ts';
import type { PointerValue } from './operands.ts';
import {
  type Access,
  type AddressSpace,
  type ArrayType,
  type Matrix,
  pointerTo,
  type Struct,
  strideOf,
  type Type,
  type Vector,
} from './types.ts';

/** Which scalars of a source variable a place covers, for the debugger. */
interface Watch {
  readonly variable: DebugVariable;
  readonly offset: number;
  readonly indices: readonly { readonly index: Value; readonly count: number; readonly scalars: number }[];
}

interface PlaceBase {
  readonly type: Type;
  readonly space: AddressSpace;
  readonly access: Access;
  readonly isVectorComponent?: boolean;
}

export interface VariablePlace extends PlaceBase {
  readonly pointer: Value;
  readonly watch?: Watch;
}

export interface BufferPlace extends PlaceBase {
  readonly buffer: Value;
  readonly offset: Value;
}

export type Place = VariablePlace | BufferPlace;

export const inBuffer = (place: Place): place is BufferPlace => 'buffer' in place;

export function variablePlace(
  type: Type,
  space: AddressSpace,
  pointer: Value,
  variable?: DebugVariable,
): VariablePlace {
  return { type, space, access: 'read_write', pointer, watch: variable && { variable, offset: 0, indices: [] } };
}

export function addressOf(place: Place): PointerValue {
  return { kind: 'pointer', type: pointerTo(place.space, place.type, place.access), place };
}

export function memberPlace(b: Builder, place: Place, struct: Struct, position: number): Place {
  const { type, offset } = struct.members[position];
  if (inBuffer(place)) return { ...place, type, offset: offsetBy(b, place.offset, offset) };
  const watch = place.watch && { ...place.watch, offset: place.watch.offset + scalarOffset(struct.ir, position) };
  return { ...place, type, pointer: b.access(place.pointer, position), watch };
}

/** `index` is a u32. It is clamped to the last element, so that an access never strays into a neighbour. */
export function elementPlace(b: Builder, place: Place, sequence: Vector | Matrix | ArrayType, index: Value): Place {
  const { element: type, count = 0 } = sequence;
  const part = { type, isVectorComponent: sequence.kind === 'vector' };
  if (inBuffer(place)) {
    const isInside = (constantNumber(index) ?? count) < count;
    const bounded = isInside
      ? index
      : b.emit('boundIndex', U32, [index, count ? u32(count) : arrayLength(b, place, type)]);
    return { ...place, ...part, offset: addOffsets(b, place.offset, b.op('mul', bounded, strideOf(type))) };
  }
  const watch = place.watch && {
    ...place.watch,
    indices: [...place.watch.indices, { index, count, scalars: scalarCount(type.ir) }],
  };
  return { ...place, ...part, pointer: b.access(place.pointer, index), watch };
}

/** How many elements fit between a runtime-sized array's start and the end of its buffer. */
export function arrayLength(b: Builder, { buffer, offset }: BufferPlace, element: Type): Value {
  const size = b.emit('bufferSize', U32, [buffer]);
  const rest = constantNumber(offset) === 0 ? size : b.op('sub', b.op('max', size, offset), offset);
  return b.op('div', rest, strideOf(element));
}

export function loadPlace(b: Builder, place: Place): Value {
  return inBuffer(place)
    ? loadLaidOut(b, place.buffer, place.offset, storedLayoutOf(place.type))
    : b.load(place.pointer);
}

export function storePlace(b: Builder, place: Place, value: Value): void {
  if (inBuffer(place)) storeLaidOut(b, place.buffer, place.offset, storedLayoutOf(place.type), value);
  else b.store(place.pointer, value);
}

/** Tells the debugger that a place now holds `value`. Buffers are not variables, and give no writes. */
export function watchedWrites(b: Builder, place: Place, value: Value): StepWrite<Value>[] {
  if (inBuffer(place) || !place.watch) return [];
  const { variable, offset, indices } = place.watch;
  const index = indices
    .map(({ index, count, scalars }) => b.op('mul', b.op('min', index, count - 1), scalars))
    .reduce((sum, term) => addOffsets(b, sum, term), u32(0));
  const known = constantNumber(index);
  return [known === undefined ? { variable, offset, index, value } : { variable, offset: offset + known, value }];
}

/** Whether the debugger reads a pointer argument's target around a call. For shared memory that could look like a race. */
export const isWatchedThroughPointer = ({ space }: { space: AddressSpace }): boolean =>
  space === 'function' || space === 'private';

export function bufferHandleOf(space: AddressSpace, access: Access): HandleType {
  return handleOf({ kind: 'buffer', access: space !== 'storage' ? 'constant' : access === 'read' ? 'read' : 'write' });
}
