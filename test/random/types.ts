export type Scalar = 'bool' | `${'i' | 'u' | 'f'}${16 | 32 | 64}`;

/** A scalar has width 1. */
export interface Numeric {
  readonly kind: 'numeric';
  readonly scalar: Scalar;
  readonly width: number;
}

/** `length` vectors of floats: rows in HLSL, columns in WGSL. */
export interface Matrix {
  readonly kind: 'matrix';
  readonly element: Numeric;
  readonly length: number;
}

export type Type =
  | Numeric
  | Matrix
  | { readonly kind: 'array'; readonly element: Type; readonly length: number }
  | { readonly kind: 'struct'; readonly name: string; readonly members: readonly Type[] };

export interface Variable {
  readonly text: string;
  readonly type: Type;
  readonly writable: boolean;
}

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** A last parameter that the function writes to. */
  readonly out?: Type;
}

export const numeric = (scalar: Scalar, width = 1): Numeric => ({ kind: 'numeric', scalar, width });
export const matrix = (length: number, width: number): Matrix => {
  return { kind: 'matrix', element: numeric('f32', width), length };
};

export const BOOL = numeric('bool');
export const U32 = numeric('u32');

export const isFloat = (scalar: Scalar): boolean => scalar[0] === 'f';
export const isInteger = (scalar: Scalar): boolean => scalar[0] === 'i' || scalar[0] === 'u';
export const sameType = (a: Type, b: Type): boolean => JSON.stringify(a) === JSON.stringify(b);

/** What one step of indexing reaches, each with its suffix. */
export function partsOf(type: Type): [suffix: string, type: Type][] {
  if (type.kind === 'struct') return type.members.map((member, at) => [`.m${at}`, member]);
  if (type.kind !== 'numeric') return Array.from({ length: type.length }, (_, at) => [`[${at}]`, type.element]);
  return type.width === 1 ? [] : [...'xyzw'.slice(0, type.width)].map((letter) => [`.${letter}`, numeric(type.scalar)]);
}
