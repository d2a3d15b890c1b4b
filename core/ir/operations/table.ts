/** Every pure operation, described once: typing, constant folding, the CPU engine and the WGSL writer all read this. */
import type { Instruction, PureInstruction } from '../instructions.ts';
import { fitScalar, type Scalar } from '../scalars.ts';
import type { ScalarType } from '../types.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { BIT_OPERATIONS } from './bits.ts';
import { FLOAT_OPERATIONS } from './floats.ts';
import type { DerivedOperation, Meaning, Operation } from './operation.ts';
import { VECTOR_OPERATIONS } from './vectors.ts';

const TABLE = { ...ARITHMETIC, ...BIT_OPERATIONS, ...FLOAT_OPERATIONS, ...VECTOR_OPERATIONS };

export type PureOp = keyof typeof TABLE;

export const OPERATIONS: Readonly<Record<PureOp, Operation>> = TABLE;

export function isPure(instruction: Instruction): instruction is PureInstruction {
  return Object.hasOwn(OPERATIONS, instruction.op);
}

export function isDerived(operation: Operation): operation is DerivedOperation {
  return 'expand' in operation;
}

export type Evaluator = (a: Scalar, b: Scalar, c: Scalar) => Scalar;

/** A primitive operation on one component. `select` has none, since it only moves values. */
export function evaluatorOf(op: PureOp, operand: ScalarType, result: ScalarType): Evaluator | undefined {
  const { float, integer } = OPERATIONS[op] as Meaning;
  if (operand.class === 'float') {
    return float && ((a, b, c) => fitScalar(result, float(a as number, b as number, c as number)));
  }
  return integer && ((a, b) => fitScalar(result, integer(operand, BigInt(a), BigInt(b ?? 0))));
}
