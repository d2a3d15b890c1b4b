/** IEEE 754 arithmetic on the bits of doubles, rounding to nearest even. Every NaN that it makes is the quiet one. */
import type { Builder } from '../../../ir/builder.ts';
import { bool } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import { F64, I32, U32, U64 } from '../../../ir/types.ts';
import { routine } from '../routine.ts';
import {
  formatOf,
  magnitudeOf,
  packer,
  shiftRightSticky,
  sticky,
  u64,
  unpack,
  unpackAsStored,
  withSign,
} from './float-fields.ts';
import { addQuads, multiplyWide, negateQuadIf, shiftQuadRightSticky } from './quadwords.ts';

export const DOUBLE = formatOf(F64);
const pack = packer(F64);
const TWO = { x: U64, y: U64 };
/** Two for rounding, and one that a quotient or a difference may lack. */
const GUARD_BITS = 3;
const RESULT_BITS = 53 + GUARD_BITS;

export const absolute = (b: Builder, x: Value): Value => magnitudeOf(b, DOUBLE, x);
export const negate = (b: Builder, x: Value): Value => b.op('xor', x, DOUBLE.signBit);
export const isNotNumber = (b: Builder, x: Value): Value => b.op('gt', absolute(b, x), DOUBLE.infinity);
export const isInfinite = (b: Builder, x: Value): Value => b.op('eq', absolute(b, x), DOUBLE.infinity);
const isSpecial = (b: Builder, x: Value): Value => b.op('ge', absolute(b, x), DOUBLE.infinity);
const isZero = (b: Builder, x: Value): Value => b.op('eq', absolute(b, x), 0);
const anyOf = (b: Builder, ...conditions: Value[]): Value => conditions.reduce((any, next) => b.op('or', any, next));

export const add = routine('add_f64', TWO, U64, (b, x, y) => {
  const swaps = b.op('lt', absolute(b, x), absolute(b, y));
  const larger = b.select(swaps, y, x);
  const [big, small] = [larger, b.select(swaps, x, y)].map((bits) => unpackAsStored(b, DOUBLE, bits));
  const subtracts = b.op('ne', big.negative, small.negative);
  const aligned = shiftRightSticky(
    b,
    b.op('shl', small.significand, GUARD_BITS),
    b.op('sub', big.exponent, small.exponent),
  );
  const sum = b.op('add', b.op('shl', big.significand, GUARD_BITS), b.select(subtracts, b.op('neg', aligned), aligned));
  const cancels = b.op('eq', x, negate(b, y));
  const finite = pack(b, b.op('and', big.negative, b.op('not', cancels)), sum, b.op('sub', big.exponent, GUARD_BITS));
  const special = b.select(b.op('or', cancels, isNotNumber(b, larger)), DOUBLE.nan, larger);
  return b.select(isSpecial(b, larger), special, finite);
});

export const multiply = routine('mul_f64', TWO, U64, (b, x, y) => {
  const [p, q] = [unpack(b, DOUBLE, x), unpack(b, DOUBLE, y)];
  const negative = b.op('ne', p.negative, q.negative);
  const { high, low } = multiplyWide(b, p.significand, q.significand);
  const finite = pack(b, negative, sticky(b, high, low), b.op('add', b.op('add', p.exponent, q.exponent), 64));
  const isInvalid = anyOf(b, isNotNumber(b, x), isNotNumber(b, y), isZero(b, x), isZero(b, y));
  const special = b.select(isInvalid, DOUBLE.nan, withSign(b, DOUBLE, negative, DOUBLE.infinity));
  return b.select(b.op('or', isSpecial(b, x), isSpecial(b, y)), special, finite);
});

/** Long division of significands, a bit a step. The remainder comes out scaled as the divisor is. */
function divideSignificands(b: Builder, x: Value, y: Value, steps: Value | number): { quotient: Value; rest: Value } {
  const divisor = b.op('shr', y, 1);
  const rest = b.variable('rest', U64, b.op('shr', x, 1));
  const quotient = b.variable('quotient', U64);
  b.repeat(steps, () => {
    const before = b.load(rest);
    const fits = b.op('ge', before, divisor);
    b.store(rest, b.op('shl', b.select(fits, b.op('sub', before, divisor), before), 1));
    b.store(quotient, b.op('or', b.op('shl', b.load(quotient), 1), b.convert(fits, U64)));
  });
  return { quotient: b.load(quotient), rest: b.load(rest) };
}

export const divide = routine('div_f64', TWO, U64, (b, x, y) => {
  const [p, q] = [unpack(b, DOUBLE, x), unpack(b, DOUBLE, y)];
  const negative = b.op('ne', p.negative, q.negative);
  const { quotient, rest } = divideSignificands(b, p.significand, q.significand, RESULT_BITS + 1);
  const exponent = b.op('sub', b.op('sub', p.exponent, q.exponent), RESULT_BITS);
  const finite = pack(b, negative, b.select(isInfinite(b, y), u64(0), sticky(b, quotient, rest)), exponent);
  const isUnbounded = b.op('or', isInfinite(b, x), isZero(b, y));
  const isIndeterminate = b.op('and', isUnbounded, b.op('eq', p.magnitude, q.magnitude));
  const number = b.select(isUnbounded, withSign(b, DOUBLE, negative, DOUBLE.infinity), finite);
  return b.select(anyOf(b, isNotNumber(b, x), isNotNumber(b, y), isIndeterminate), DOUBLE.nan, number);
});

export const remainder = routine('rem_f64', TWO, U64, (b, x, y) => {
  const [p, q] = [unpack(b, DOUBLE, x), unpack(b, DOUBLE, y)];
  b.if(anyOf(b, isSpecial(b, x), isNotNumber(b, y), isZero(b, y)), () => b.return(DOUBLE.nan));
  b.if(b.op('lt', p.magnitude, q.magnitude), () => b.return(x));
  const steps = b.convert(b.op('add', b.op('sub', p.exponent, q.exponent), 1), U32);
  return pack(b, p.negative, divideSignificands(b, p.significand, q.significand, steps).rest, q.exponent);
});

export const squareRoot = routine('sqrt_f64', { x: U64 }, U64, (b, x) => {
  const { negative, significand, exponent } = unpack(b, DOUBLE, x);
  const odd = b.op('and', exponent, 1);
  const digits = b.variable('digits', U64, b.op('shr', significand, b.convert(odd, U64)));
  const rest = b.variable('rest', U64);
  const root = b.variable('root', U64);
  b.repeat(RESULT_BITS, () => {
    const widened = b.op('or', b.op('shl', b.load(rest), 2), b.op('shr', b.load(digits), 62));
    const trial = b.op('or', b.op('shl', b.load(root), 2), 1);
    const fits = b.op('ge', widened, trial);
    b.store(digits, b.op('shl', b.load(digits), 2));
    b.store(rest, b.select(fits, b.op('sub', widened, trial), widened));
    b.store(root, b.op('or', b.op('shl', b.load(root), 1), b.convert(fits, U64)));
  });
  const halved = b.op('add', b.op('shr', b.op('add', exponent, odd), 1), 32 - RESULT_BITS);
  const finite = pack(b, bool(false), sticky(b, b.load(root), b.load(rest)), halved);
  const isOwnRoot = b.op('or', isZero(b, x), b.op('eq', x, DOUBLE.infinity));
  return b.select(isOwnRoot, x, b.select(b.op('or', negative, isNotNumber(b, x)), DOUBLE.nan, finite));
});

export const fusedMultiplyAdd = routine('fma_f64', { ...TWO, z: U64 }, U64, (b, x, y, z) => {
  const hasNothingToRound = anyOf(b, isSpecial(b, x), isSpecial(b, y), isZero(b, x), isZero(b, y));
  b.if(b.op('or', hasNothingToRound, isZero(b, z)), () => {
    const product = multiply(b, x, y);
    b.return(b.select(hasNothingToRound, add(b, product, z), product));
  });
  b.if(isSpecial(b, z), () => b.return(z));

  // Both terms stay below 2 ** 126, which leaves room for a carry and a sign.
  const [p, q, r] = [x, y, z].map((bits) => unpack(b, DOUBLE, bits));
  const terms = [
    {
      negative: b.op('ne', p.negative, q.negative),
      digits: multiplyWide(b, b.op('shr', p.significand, 1), b.op('shr', q.significand, 1)),
      exponent: b.op('add', b.op('add', p.exponent, q.exponent), 2),
    },
    {
      negative: r.negative,
      digits: { high: b.op('shr', r.significand, 2), low: u64(0) },
      exponent: b.op('sub', r.exponent, 62),
    },
  ];
  const common = b.op('max', terms[0].exponent, terms[1].exponent);
  const [left, right] = terms.map(({ negative, digits, exponent }) =>
    negateQuadIf(b, negative, shiftQuadRightSticky(b, digits, b.op('sub', common, exponent))),
  );
  const signed = addQuads(b, left, right);
  const negative = b.op('ge', signed.high, DOUBLE.signBit);
  const sum = negateQuadIf(b, negative, signed);
  const excess = b.op('sub', 64, b.convert(b.op('leadingZeros', sum.high), I32));
  return pack(b, negative, shiftQuadRightSticky(b, sum, excess).low, b.op('add', common, excess));
});
