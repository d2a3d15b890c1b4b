import { BOOL, F16, F32, F64, I16, I32, I64, type ScalarType, U16, U32, U64 } from '../../../ir/types.ts';

/** By DXIL's `ComponentType`. The last six floats are the snorm and unorm ones. */
const COMPONENT_TYPES = [
  undefined,
  BOOL,
  I16,
  U16,
  I32,
  U32,
  I64,
  U64,
  F16,
  F32,
  F64,
  F16,
  F16,
  F32,
  F32,
  F64,
  F64,
  U32,
  U32,
];

export function componentType(code: number): ScalarType | undefined {
  return COMPONENT_TYPES[code];
}

/** The type that carries a component through a texture unit, or from one stage to the next. */
export function widened(type: ScalarType): ScalarType {
  if (type.bits >= 32) return type;
  return type.class === 'float' ? F32 : type.class === 'sint' ? I32 : U32;
}
