/** Constant folding. Each function gives undefined where the work is better left to run time. */
import { constantScalars } from './constants.ts';
import type { Constant } from './module.ts';
import { evaluatorOf, type PureOp } from './operations/table.ts';
import { byteSize, convertScalar, readScalar, type Scalar, writeScalar } from './scalars.ts';
import { scalarOf, type Type, widthOf } from './types.ts';

function numeric(type: Type, component: (index: number) => Scalar): Constant {
  const data =
    type.kind === 'vector' ? Array.from({ length: type.length }, (_, index) => component(index)) : component(0);
  return { kind: 'constant', type, data };
}

export function foldPrimitive(op: PureOp, type: Type, operands: readonly Constant[]): Constant | undefined {
  const [a, b = [], c = []] = operands.map(constantScalars);
  if (op === 'select') return numeric(type, (index) => (a[index] ? b[index] : c[index]));
  const evaluate = evaluatorOf(op, scalarOf(operands[0].type), scalarOf(type));
  return evaluate && numeric(type, (index) => evaluate(a[index], b[index], c[index]));
}

export function foldConvert(value: Constant, type: Type): Constant {
  const scalars = constantScalars(value);
  return numeric(type, (index) => convertScalar(scalars[index], scalarOf(value.type), scalarOf(type)));
}

export function foldBitcast(value: Constant, type: Type): Constant | undefined {
  const [from, to] = [scalarOf(value.type), scalarOf(type)];
  const view = new DataView(new ArrayBuffer(widthOf(type) * byteSize(to)));
  for (const [index, scalar] of constantScalars(value).entries()) {
    // JavaScript does not say which NaN it writes. Ours is always the positive quiet one.
    writeScalar(view, index * byteSize(from), from, Number.isNaN(scalar) ? Number.NaN : scalar);
  }
  const result = numeric(type, (index) => readScalar(view, index * byteSize(to), to));
  // A constant cannot hold a NaN's payload, and the program may be about to cast it back.
  return constantScalars(result).some((scalar) => Number.isNaN(scalar)) ? undefined : result;
}
