/** The `mend-special-floats` workaround. */
import { constant, constantScalars, isConstant } from '../../ir/constants.ts';
import type { Shader, Value } from '../../ir/module.ts';
import { isPure, type PureOp } from '../../ir/operations/table.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import { F32, scalarOf } from '../../ir/types.ts';
import { computeWithSpecialValues } from '../../passes/legalize/types/special-values.ts';

const WRONG_AT_EDGES: ReadonlySet<PureOp> = new Set([
  'exp',
  'exp2',
  'log',
  'log2',
  'cosh',
  'tanh',
  'asinh',
  'acosh',
  'atanh',
]);

/** A specular term's base nearly always looks like one of these. */
function isNeverNegative(value: Value): boolean {
  if (isConstant(value)) return constantScalars(value).every((scalar) => Number(scalar) >= 0);
  if (value.kind !== 'instruction') return false;
  return value.op === 'saturate' || value.op === 'abs' || (value.op === 'max' && value.operands.some(isNeverNegative));
}

export function mendSpecialFloats(shader: Shader): void {
  rewriteShader(shader, (instruction, b) => {
    if (!isPure(instruction)) return undefined;
    const { op, operands, type } = instruction;
    if (op === 'pow' && scalarOf(type) === F32 && !isNeverNegative(operands[0])) {
      return b.select(b.op('lt', operands[0], 0), constant(type, Number.NaN), b.append(instruction));
    }
    if ((op !== 'fract' && !WRONG_AT_EDGES.has(op)) || scalarOf(type) !== F32) return undefined;
    if (op !== 'fract') return computeWithSpecialValues(b, op, operands);
    // The definition gives NaN where it should, but rounds up to one for a tiny negative number.
    const plain = b.op('sub', operands[0], b.op('floor', operands[0]));
    return b.select(b.op('eq', plain, 1), b.op('sub', plain, 2 ** -24), plain);
  });
}
