/** The intrinsics that work lane by lane, keyed by their names without `llvm.` or type suffixes. */
import type { Builder } from '../../../ir/builder.ts';
import { constant, constantNumber } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import type { PureOp } from '../../../ir/operations/table.ts';
import { F16, F64, I32, I64, scalarOf, signedOf, U32, U64 } from '../../../ir/types.ts';
import { times } from '../collections.ts';
import { refuse } from '../refusal.ts';
import type { LlvmType } from '../syntax/types.ts';
import { integersOf } from './conversions.ts';
import { clearSign, compareFloats, copySign, hasClass, splitExponent } from './floats.ts';
import { bitsOf, type Integers } from './integers.ts';
import { leafType } from './leaves.ts';

/** `n` has the width of the first operand, and `result` is the type of one lane of the result. */
export type LaneIntrinsic = (n: Integers, operands: readonly Value[], result: LlvmType) => Value;

const direct =
  (op: PureOp): LaneIntrinsic =>
  ({ b }, operands) =>
    b.op(op, ...operands);
const SAME_NAME = [
  'sqrt',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'atan2',
  'sinh',
  'cosh',
  'tanh',
  'exp',
  'exp2',
  'log',
  'log2',
  'floor',
  'ceil',
  'trunc',
] as const;

function roundAway(b: Builder, x: Value): Value {
  const whole = b.op('trunc', x);
  const goesOn = b.op('ge', b.op('abs', b.op('sub', x, whole)), 0.5);
  return b.select(goesOn, b.op('add', whole, copySign(b, constant(x.type, 1), x)), whole);
}

const toInteger =
  (round: LaneIntrinsic): LaneIntrinsic =>
  (n, operands, result) => {
    const target = integersOf(n.b, result);
    return target.wrap(n.b.convert(round(n, operands, result), signedOf(target.working)));
  };

/** C's `pow`, which unlike a GPU's takes a negative base to a whole power. */
function power(b: Builder, x: Value, y: Value): Value {
  const isWhole = (value: Value) => b.op('eq', b.op('trunc', value), value);
  const magnitude = b.op('pow', b.op('abs', x), y);
  const isOdd = b.op('and', isWhole(y), b.op('not', isWhole(b.op('mul', y, 0.5))));
  const signed = b.select(isOdd, copySign(b, magnitude, x), magnitude);
  const isUndefined = b.op(
    'and',
    b.op('and', b.op('lt', x, 0), b.op('not', b.op('isInf', x))),
    b.op('not', isWhole(y)),
  );
  const isOne = b.op('or', b.op('eq', y, 0), b.op('eq', x, 1));
  return b.select(isOne, constant(x.type, 1), b.select(isUndefined, constant(x.type, Number.NaN), signed));
}

function integerPower(b: Builder, x: Value, exponent: Value): Value {
  const whole = b.convert(b.convert(exponent, signedOf(scalarOf(exponent.type))), I32);
  const product = b.variable('product', x.type, constant(x.type, 1));
  const square = b.variable('square', x.type, x);
  const count = b.convert(b.op('abs', whole), U32);
  b.repeat(b.op('sub', 32, b.op('leadingZeros', count)), (bit) => {
    const [sofar, factor] = [b.load(product), b.load(square)];
    b.store(
      product,
      b.select(b.op('eq', b.op('and', b.op('shr', count, bit), 1), 1), b.op('mul', sofar, factor), sofar),
    );
    b.store(square, b.op('mul', factor, factor));
  });
  return b.select(b.op('lt', whole, 0), b.op('div', 1, b.load(product)), b.load(product));
}

/** Gives NaN if either is, and orders the two zeros. */
const strictly =
  (op: 'min' | 'max'): LaneIntrinsic =>
  ({ b }, [x, y]) => {
    const ofZeros = b.bitcast(b.op(op === 'min' ? 'or' : 'and', bitsOf(b, x), bitsOf(b, y)), x.type);
    const ordered = b.select(b.op('eq', x, y), ofZeros, b.op(op, x, y));
    return b.select(compareFloats(b, 'uno', x, y), constant(x.type, Number.NaN), ordered);
  };

export const FLOAT_INTRINSICS: Readonly<Record<string, LaneIntrinsic>> = {
  ...Object.fromEntries(SAME_NAME.map((op) => [op, direct(op)])),
  rint: direct('round'),
  nearbyint: direct('round'),
  roundeven: direct('round'),
  round: ({ b }, [x]) => roundAway(b, x),
  lrint: toInteger(direct('round')),
  llrint: toInteger(direct('round')),
  lround: toInteger(({ b }, [x]) => roundAway(b, x)),
  llround: toInteger(({ b }, [x]) => roundAway(b, x)),
  fabs: ({ b }, [x]) => clearSign(b, x),
  copysign: ({ b }, [x, y]) => copySign(b, x, y),
  canonicalize: (_, [x]) => x,
  minnum: direct('min'),
  maxnum: direct('max'),
  minimumnum: direct('min'),
  maximumnum: direct('max'),
  minimum: strictly('min'),
  maximum: strictly('max'),
  fma: ({ b }, operands) =>
    b.convert(b.op('fma', ...operands.map((operand) => b.convert(operand, F64))), operands[0].type),
  fmuladd: ({ b }, [x, y, z]) => b.op('add', b.op('mul', x, y), z),
  exp10: ({ b }, [x]) => b.op('pow', constant(x.type, 10), x),
  log10: ({ b }, [x]) => b.op('mul', b.op('log2', x), Math.LOG10E * Math.LN2),
  pow: ({ b }, [x, y]) => power(b, x, y),
  powi: ({ b }, [x, exponent]) => integerPower(b, x, exponent),
  ldexp: ({ b }, [x, exponent]) => b.op('ldexp', x, b.convert(exponent, I32)),
  'is.fpclass': ({ b }, [x, classes]) =>
    hasClass(b, x, constantNumber(classes) ?? refuse('the classes must be a constant')),
  'convert.to.fp16': ({ b }, [x]) => bitsOf(b, b.convert(x, F16)),
  'convert.from.fp16': ({ b }, [x], result) => b.convert(b.bitcast(x, F16), leafType(result)),
  'fptoui.sat': ({ b }, [x], result) => {
    const n = integersOf(b, result);
    return n.wrap(b.op('min', b.convert(x, n.working), n.unsigned(n.constant(-1))));
  },
  'fptosi.sat': ({ b }, [x], result) => {
    const n = integersOf(b, result);
    return n.wrap(b.op('clamp', b.convert(x, signedOf(n.working)), n.signed(n.lowest), n.signed(n.highest)));
  },
};

export const FLOAT_PAIRS: Readonly<Record<string, (b: Builder, x: Value) => readonly Value[]>> = {
  frexp: splitExponent,
  sincos: (b, x) => [b.op('sin', x), b.op('cos', x)],
  modf: (b, x) => {
    const whole = b.op('trunc', x);
    return [copySign(b, b.select(b.op('isInf', x), constant(x.type, 0), b.op('sub', x, whole)), x), whole];
  },
};

interface Checked {
  readonly opcode: 'add' | 'sub' | 'mul' | 'shl';
  readonly overflows: (n: Integers, x: Value, y: Value, wrapped: Value) => Value;
}

/** A product overflowed if dividing it by one factor does not give the other. The hazard checks must see no zero divisor. */
function losesFactor(n: Integers, divide: 'udiv' | 'sdiv', x: Value, y: Value, product: Value): Value {
  const divides = n.compare('ne', x, 0);
  return n.b.op('and', divides, n.compare('ne', n.op(divide, product, n.b.select(divides, x, n.constant(1))), y));
}

export const CHECKED: Readonly<Record<string, Checked>> = {
  uadd: { opcode: 'add', overflows: (n, x, _, sum) => n.compare('ult', sum, x) },
  usub: { opcode: 'sub', overflows: (n, x, y) => n.compare('ult', x, y) },
  sadd: {
    opcode: 'add',
    overflows: (n, x, y, sum) => n.isNegative(n.op('and', n.op('xor', x, sum), n.op('xor', y, sum))),
  },
  ssub: {
    opcode: 'sub',
    overflows: (n, x, y, rest) => n.isNegative(n.op('and', n.op('xor', x, y), n.op('xor', x, rest))),
  },
  umul: { opcode: 'mul', overflows: (n, x, y, product) => losesFactor(n, 'udiv', x, y, product) },
  smul: {
    opcode: 'mul',
    overflows: (n, x, y, product) => {
      const negatesLowest = n.b.op('and', n.compare('eq', x, -1), n.compare('eq', y, n.lowest));
      return n.b.op('or', negatesLowest, losesFactor(n, 'sdiv', x, y, product));
    },
  },
  ushl: { opcode: 'shl', overflows: (n, x, y, shifted) => n.compare('ne', n.op('lshr', shifted, y), x) },
  sshl: { opcode: 'shl', overflows: (n, x, y, shifted) => n.compare('ne', n.op('ashr', shifted, y), x) },
};

function saturating(name: string): LaneIntrinsic {
  const { opcode, overflows } = CHECKED[name];
  return (n, [x, y]) => {
    const wrapped = n.op(opcode, x, y);
    const limit = name.startsWith('s')
      ? n.b.select(n.isNegative(x), n.lowest, n.highest)
      : n.constant(opcode === 'sub' ? 0 : -1);
    return n.b.select(overflows(n, x, y, wrapped), limit, wrapped);
  };
}

const fixedPointProduct =
  (view: 'signed' | 'unsigned', saturates: boolean): LaneIntrinsic =>
  (n, [x, y, scale]) => {
    const { b } = n;
    if (n.bits > 32) refuse('fixed-point multiplication is not supported beyond 32 bits');
    const wide = (value: Value) => b.convert(n[view](value), view === 'signed' ? I64 : U64);
    const product = b.op(
      'shr',
      b.op('mul', wide(x), wide(y)),
      constantNumber(scale) ?? refuse('the scale must be a constant'),
    );
    const limits = view === 'signed' ? [n.lowest, n.highest] : [n.constant(0), n.constant(-1)];
    return n.wrap(saturates ? b.op('clamp', product, ...limits.map(wide)) : product);
  };

const funnel =
  (direction: 'left' | 'right'): LaneIntrinsic =>
  (n, [high, low, amount]) => {
    const { b, bits } = n;
    const shift = b.op('rem', n.unsigned(amount), bits);
    const left = direction === 'left' ? shift : b.op('sub', bits, shift);
    const joined = b.op(
      'or',
      b.op('shl', n.unsigned(high), left),
      b.op('shr', n.unsigned(low), b.op('sub', bits, left)),
    );
    return b.select(b.op('eq', shift, 0), direction === 'left' ? high : low, n.wrap(joined));
  };

const threeWay =
  (sign: 's' | 'u'): LaneIntrinsic =>
  (n, [x, y], result) => {
    const target = integersOf(n.b, result);
    return target.op('sub', target.wrap(n.compare(`${sign}gt`, x, y)), target.wrap(n.compare(`${sign}lt`, x, y)));
  };

const picking =
  (predicate: string): LaneIntrinsic =>
  (n, [x, y]) =>
    n.b.select(n.compare(predicate, x, y), x, y);
const spareBits = (n: Integers): number => n.working.bits - n.bits;

export const INTEGER_INTRINSICS: Readonly<Record<string, LaneIntrinsic>> = {
  ...Object.fromEntries(
    ['uadd', 'usub', 'sadd', 'ssub', 'ushl', 'sshl'].map((name) => [`${name}.sat`, saturating(name)]),
  ),
  'smul.fix': fixedPointProduct('signed', false),
  'umul.fix': fixedPointProduct('unsigned', false),
  'smul.fix.sat': fixedPointProduct('signed', true),
  'umul.fix.sat': fixedPointProduct('unsigned', true),
  abs: (n, [x]) => n.asSigned('abs', x),
  smin: picking('slt'),
  smax: picking('sgt'),
  umin: picking('ult'),
  umax: picking('ugt'),
  scmp: threeWay('s'),
  ucmp: threeWay('u'),
  ctpop: (n, [x]) => n.wrap(n.b.op('countBits', n.unsigned(x))),
  ctlz: (n, [x]) => n.wrap(n.b.op('sub', n.b.op('leadingZeros', n.unsigned(x)), spareBits(n))),
  cttz: (n, [x]) => n.wrap(n.b.op('min', n.b.op('trailingZeros', n.unsigned(x)), n.bits)),
  bitreverse: (n, [x]) => n.wrap(n.b.op('shr', n.b.op('reverseBits', n.unsigned(x)), spareBits(n))),
  bswap: (n, [x]) =>
    times(n.bits / 8, (byte) => n.op('and', n.op('lshr', x, byte * 8), 0xff)).reduce((swapped, byte) =>
      n.op('or', n.op('shl', swapped, 8), byte),
    ),
  fshl: funnel('left'),
  fshr: funnel('right'),
  ptrmask: (n, [pointer, mask]) => n.op('and', pointer, n.wrap(mask)),
};
