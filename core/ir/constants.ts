import type { Constant, ConstantData, Value } from './module.ts';
import { fitScalar, type Scalar } from './scalars.ts';
import { BOOL, F32, I32, partCount, partType, scalarOf, type Type, U32 } from './types.ts';

/** A scalar constant, or a vector with `value` in every component. */
export function constant(type: Type, value: Scalar): Constant {
  const scalar = fitScalar(scalarOf(type), value);
  return {
    kind: 'constant',
    type,
    data: type.kind === 'vector' ? new Array<Scalar>(type.length).fill(scalar) : scalar,
  };
}

export const u32 = (value: number): Constant => constant(U32, value);
export const i32 = (value: number): Constant => constant(I32, value);
export const f32 = (value: number): Constant => constant(F32, value);
export const bool = (value: boolean): Constant => constant(BOOL, value);

export function composite(type: Type, parts: readonly Constant[]): Constant {
  return { kind: 'constant', type, data: parts.map((part) => part.data) };
}

export function zero(type: Type): Constant {
  return { kind: 'constant', type, data: zeroData(type) };
}

function zeroData(type: Type): ConstantData {
  if (type.kind === 'scalar') return fitScalar(type, 0);
  if (type.kind === 'struct') return type.members.map((member) => zeroData(member.type));
  return partCount(type) ? new Array<ConstantData>(partCount(type)).fill(zeroData(partType(type, 0))) : [];
}

export function isConstant(value: Value): value is Constant {
  return value.kind === 'constant';
}

export function constantPart(value: Constant, index: number): Constant {
  return { kind: 'constant', type: partType(value.type, index), data: (value.data as readonly ConstantData[])[index] };
}

/** Every scalar of a constant, depth first. */
export function constantScalars({ data }: Constant): Scalar[] {
  const flatten = (part: ConstantData): Scalar[] => (typeof part === 'object' ? part.flatMap(flatten) : [part]);
  return flatten(data);
}

/** The value of a scalar constant as a number; undefined for anything else. */
export function constantNumber(value: Value): number | undefined {
  return value.kind === 'constant' && typeof value.data !== 'object' ? Number(value.data) : undefined;
}

/** Whether every bit is zero, which -0.0 is not. */
export function isZero(value: Value): boolean {
  return isConstant(value) && constantScalars(value).every((scalar) => Object.is(Number(scalar), 0));
}
