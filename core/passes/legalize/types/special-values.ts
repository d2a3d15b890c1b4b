/** WGSL leaves its functions free to give anything for NaN, an infinity or an argument outside their domain. */
import type { Builder } from '../../../ir/builder.ts';
import { constant } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import type { PureOp } from '../../../ir/operations/table.ts';

const INFINITY = Number.POSITIVE_INFINITY;
/** Below this, an odd function with a slope of one is its argument to the precision of a half. */
const TINY = 2 ** -7;

/** Where a condition holds, the result is the given one. Later rules win. */
type Rule = (b: Builder, x: Value) => readonly [holds: Value, result: Value | number];

const nanBelow =
  (least: number): Rule =>
  (b, x) => [b.op('lt', x, least), Number.NaN];
const at =
  (argument: number, result: number): Rule =>
  (b, x) => [b.op('eq', x, argument), result];
const nanBeyondOne: Rule = (b, x) => [b.op('gt', b.op('abs', x), 1), Number.NaN];
const nanAtInfinity: Rule = (b, x) => [b.op('isInf', x), Number.NaN];
const keepsInfinity: Rule = (b, x) => [b.op('isInf', x), x];
const keepsTiny: Rule = (b, x) => [b.op('lt', b.op('abs', x), TINY), x];
const levelsOff: Rule = (b, x) => [b.op('gt', b.op('abs', x), 8), b.op('sign', x)];
const LOGARITHM = [keepsInfinity, at(0, -INFINITY), nanBelow(0)];

const RULES: Partial<Record<PureOp, readonly Rule[]>> = {
  exp: [],
  exp2: [],
  log: LOGARITHM,
  log2: LOGARITHM,
  sin: [keepsTiny, nanAtInfinity],
  cos: [nanAtInfinity],
  tan: [keepsTiny, nanAtInfinity],
  asin: [keepsTiny, nanBeyondOne],
  acos: [nanBeyondOne],
  atan: [keepsTiny],
  sinh: [keepsTiny],
  cosh: [],
  tanh: [keepsTiny, levelsOff],
  asinh: [keepsTiny, keepsInfinity],
  acosh: [keepsInfinity, nanBelow(1)],
  atanh: [keepsTiny, at(1, INFINITY), at(-1, -INFINITY), nanBeyondOne],
};

/** Computes an operation on halves held as f32, with the results that IEEE 754 gives a function at its edges. */
export function computeWithSpecialValues(b: Builder, op: PureOp, operands: readonly Value[]): Value {
  const [x] = operands;
  const plain = b.op(op, ...operands);
  const rules = RULES[op];
  if (!rules) return plain;
  const mended = rules.reduce((soFar, rule) => {
    const [holds, result] = rule(b, x);
    return b.select(holds, typeof result === 'number' ? constant(x.type, result) : result, soFar);
  }, plain);
  return b.select(b.op('isNan', x), x, mended);
}
