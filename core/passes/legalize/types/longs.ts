/** Keeps each 64-bit integer as a pair of words. A vector of them becomes an array of pairs. */
import type { Builder } from '../../../ir/builder.ts';
import { u32 } from '../../../ir/constants.ts';
import type { Op } from '../../../ir/instructions.ts';
import type { Shader, Value } from '../../../ir/module.ts';
import { BOOL, type ScalarType, scalarOf, U32 } from '../../../ir/types.ts';
import type { Recipe } from '../routine.ts';
import * as pairs from './pairs.ts';
import { retype } from './retype.ts';
import { wideAtomicLowering } from './wide-atomics.ts';

const { PAIR, low, high, widen, absolute, isNegative, negateIf } = pairs;

type Recipes = Partial<Record<Op, Recipe>>;

const EITHER_SIGN: Recipes = {
  add: pairs.add,
  sub: pairs.subtract,
  mul: pairs.multiply,
  neg: pairs.negate,
  and: (b, x, y) => b.op('and', x, y),
  or: (b, x, y) => b.op('or', x, y),
  xor: (b, x, y) => b.op('xor', x, y),
  not: (b, x) => b.op('not', x),
  eq: (b, x, y) => b.op('all', b.op('eq', x, y)),
  ne: (b, x, y) => b.op('any', b.op('ne', x, y)),
  shl: (b, x, amount) => pairs.shiftLeft(b, x, low(b, amount)),
  countBits: (b, x) => widen(b, b.op('add', ...b.parts(b.op('countBits', x)))),
  reverseBits: (b, x) => b.swizzle(b.op('reverseBits', x), [1, 0]),
  leadingZeros: (b, x) => widen(b, pairs.countZeros(b, 'leadingZeros', x, 1)),
  trailingZeros: (b, x) => widen(b, pairs.countZeros(b, 'trailingZeros', x, 0)),
};

function orderedBy(lt: Recipe): Recipes {
  return {
    lt,
    gt: (b, x, y) => lt(b, y, x),
    le: (b, x, y) => b.op('not', lt(b, y, x)),
    ge: (b, x, y) => b.op('not', lt(b, x, y)),
    min: (b, x, y) => b.select(lt(b, x, y), x, y),
    max: (b, x, y) => b.select(lt(b, x, y), y, x),
  };
}

const quotient: Recipe = (b, x, y) => b.extract(pairs.divide(b, x, y), 0);
const remainder: Recipe = (b, x, y) => b.extract(pairs.divide(b, x, y), 1);

const UNSIGNED: Recipes = {
  ...EITHER_SIGN,
  ...orderedBy(pairs.below),
  div: quotient,
  rem: remainder,
  abs: (_, x) => x,
  shr: (b, x, amount) => pairs.shiftRight(b, x, low(b, amount)),
};

const SIGNED: Recipes = {
  ...EITHER_SIGN,
  ...orderedBy(pairs.less),
  div: (b, x, y) => negateIf(b, isNegative(b, b.op('xor', x, y)), quotient(b, absolute(b, x), absolute(b, y))),
  rem: (b, x, y) => negateIf(b, isNegative(b, x), remainder(b, absolute(b, x), absolute(b, y))),
  abs: absolute,
  shr: (b, x, amount) => pairs.shiftRightSigned(b, x, low(b, amount)),
};

function compute(b: Builder, op: Op, type: ScalarType, operands: readonly Value[]): Value {
  const recipe = (type.class === 'sint' ? SIGNED : UNSIGNED)[op];
  if (!recipe) throw new TypeError(`no ${op} on pairs of words`);
  return recipe(b, ...operands);
}

function convert(b: Builder, x: Value, from: ScalarType, to: ScalarType): Value {
  if (from.bits === to.bits) return x;
  if (from.bits === 64) return b.convert(to === BOOL ? b.op('or', low(b, x), high(b, x)) : low(b, x), to);
  const word = b.convert(x, U32);
  return from.class === 'sint' ? b.vector([word, pairs.shiftArithmetic(b, word, u32(31))]) : widen(b, word);
}

/** Runs after the passes for all other types, which bring in 64-bit integers of their own. */
export function lowerLongs(shader: Shader): void {
  const lowerAtomic = wideAtomicLowering(shader, compute);
  retype(shader, {
    types: { i64: PAIR, u64: PAIR },
    encode: (value) => [0n, 32n].map((shift) => Number(BigInt.asUintN(32, BigInt(value) >> shift))),
    intercept: (b, original, operands) => {
      if (original.op !== 'bitcast') return lowerAtomic(b, original, operands);
      return scalarOf(original.type).bits === scalarOf(original.operands[0].type).bits
        ? operands[0]
        : b.bitcast(operands[0], PAIR);
    },
    compute: (b, { op }, operands, from, to) =>
      op === 'convert' ? convert(b, operands[0], from, to) : compute(b, op, from, operands),
  });
}
