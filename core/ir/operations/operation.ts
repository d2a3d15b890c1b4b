import type { Builder } from '../builder.ts';
import type { Value } from '../module.ts';
import { BOOL, isNumeric, type ScalarClass, type ScalarType, scalarOf, type Type, withScalar } from '../types.ts';

/** The result type for these operand types, or undefined if the operation does not take them. */
export type Typing = (operands: readonly Type[]) => Type | undefined;

/** How WGSL writes an operation on its native types: as an operator, or as a built-in function. */
export type WgslSpelling =
  | { readonly infix: string }
  | { readonly prefix: string }
  | { readonly call: string; readonly onlyFor?: readonly ScalarClass[] };

/**
 * What an operation does to one component. Floats are computed as doubles and rounded afterwards. Integers and booleans
 * are computed as bigints (a boolean is 0 or 1) and wrapped afterwards; `type` is the first operand's.
 */
export interface Meaning {
  readonly float?: (a: number, b: number, c: number) => number | boolean;
  readonly integer?: (type: ScalarType, a: bigint, b: bigint) => bigint | boolean;
}

/** Works component by component, and each engine carries it out directly. */
export interface PrimitiveOperation extends Meaning {
  readonly typing: Typing;
  /** Absent where WGSL has nothing that will do, and the writer has a helper of its own. */
  readonly wgsl?: WgslSpelling;
}

/** Defined by other operations. The writer uses `wgsl` for WGSL's native types, and the definition for the rest. */
export interface DerivedOperation {
  readonly typing: Typing;
  readonly expand: (b: Builder, ...operands: Value[]) => Value;
  readonly wgsl?: WgslSpelling;
}

export type Operation = PrimitiveOperation | DerivedOperation;

export const FLOATS: readonly ScalarClass[] = ['float'];
export const INTEGERS: readonly ScalarClass[] = ['sint', 'uint'];
export const NUMBERS: readonly ScalarClass[] = ['sint', 'uint', 'float'];
export const BITS: readonly ScalarClass[] = ['bool', 'sint', 'uint'];
export const EVERY_CLASS: readonly ScalarClass[] = ['bool', 'sint', 'uint', 'float'];

/** `count` operands of one scalar or vector type. The result has that type too, unless `result` says otherwise. */
export function alike(
  count: number,
  classes: readonly ScalarClass[],
  result: (type: Type) => Type | undefined = (type) => type,
): Typing {
  return (operands) => {
    const [first] = operands;
    const fits = operands.length === count && isNumeric(first) && classes.includes(scalarOf(first).class);
    return fits && operands.every((type) => type === first) ? result(first) : undefined;
  };
}

export const asBooleans = (type: Type): Type => withScalar(type, BOOL);
