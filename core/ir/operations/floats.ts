import { constant } from '../constants.ts';
import type { Value } from '../module.ts';
import { F16, F32, I32, scalarOf, withScalar } from '../types.ts';
import { alike, asBooleans, FLOATS, type Operation, type PrimitiveOperation } from './operation.ts';

function unary(call: string, float: (a: number) => number): PrimitiveOperation {
  return { typing: alike(1, FLOATS), wgsl: { call }, float };
}

function roundEven(value: number): number {
  const rounded = Math.round(value);
  return Math.abs(value % 1) === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}

export const FLOAT_OPERATIONS = {
  floor: unary('floor', Math.floor),
  ceil: unary('ceil', Math.ceil),
  trunc: unary('trunc', Math.trunc),
  /** Halves go to the even neighbour. */
  round: unary('round', roundEven),
  sqrt: unary('sqrt', Math.sqrt),
  rsqrt: unary('inverseSqrt', (a) => 1 / Math.sqrt(a)),
  exp: unary('exp', Math.exp),
  exp2: unary('exp2', (a) => 2 ** a),
  log: unary('log', Math.log),
  log2: unary('log2', Math.log2),
  sin: unary('sin', Math.sin),
  cos: unary('cos', Math.cos),
  tan: unary('tan', Math.tan),
  asin: unary('asin', Math.asin),
  acos: unary('acos', Math.acos),
  atan: unary('atan', Math.atan),
  sinh: unary('sinh', Math.sinh),
  cosh: unary('cosh', Math.cosh),
  tanh: unary('tanh', Math.tanh),
  asinh: unary('asinh', Math.asinh),
  acosh: unary('acosh', Math.acosh),
  atanh: unary('atanh', Math.atanh),
  /** (y, x) */
  atan2: { typing: alike(2, FLOATS), wgsl: { call: 'atan2' }, float: Math.atan2 },
  /** A GPU computes `exp2(b * log2(a))`, so a negative base gives NaN. */
  pow: { typing: alike(2, FLOATS), wgsl: { call: 'pow' }, float: (a, b) => (a < 0 ? Number.NaN : Math.abs(a) ** b) },
  isNan: { typing: alike(1, FLOATS, asBooleans), float: (a) => Number.isNaN(a) },
  isInf: { typing: alike(1, FLOATS, asBooleans), float: (a) => Math.abs(a) === Number.POSITIVE_INFINITY },

  fract: {
    typing: alike(1, FLOATS),
    wgsl: { call: 'fract' },
    expand: (b, x): Value => b.op('sub', x, b.op('floor', x)),
  },
  saturate: { typing: alike(1, FLOATS), wgsl: { call: 'saturate' }, expand: (b, x): Value => b.op('clamp', x, 0, 1) },
  degrees: {
    typing: alike(1, FLOATS),
    wgsl: { call: 'degrees' },
    expand: (b, x): Value => b.op('mul', x, 180 / Math.PI),
  },
  radians: {
    typing: alike(1, FLOATS),
    wgsl: { call: 'radians' },
    expand: (b, x): Value => b.op('mul', x, Math.PI / 180),
  },
  /** (edge, value) */
  threshold: {
    typing: alike(2, FLOATS),
    wgsl: { call: 'step' },
    expand: (b, edge, x): Value => b.select(b.op('lt', x, edge), constant(x.type, 0), constant(x.type, 1)),
  },
  mix: {
    typing: alike(3, FLOATS),
    wgsl: { call: 'mix' },
    expand: (b, x, y, t): Value => b.op('add', x, b.op('mul', t, b.op('sub', y, x))),
  },
  smoothstep: {
    typing: alike(3, FLOATS),
    wgsl: { call: 'smoothstep' },
    expand: (b, low, high, x): Value => {
      const t = b.op('saturate', b.op('div', b.op('sub', x, low), b.op('sub', high, low)));
      return b.op('mul', b.op('mul', t, t), b.op('sub', 3, b.op('mul', t, 2)));
    },
  },
  /** (value, i32 exponent) */
  ldexp: {
    typing: ([x, exponent, ...rest]) =>
      exponent === withScalar(x, I32) && !rest.length ? alike(1, FLOATS)([x]) : undefined,
    wgsl: { call: 'ldexp' },
    // In two halves, because the power of two can overflow where the product does not.
    expand: (b, x, exponent): Value => {
      const half = b.op('shr', exponent, 1);
      const power = (amount: typeof half) => b.op('exp2', b.convert(amount, x.type));
      return b.op('mul', b.op('mul', x, power(half)), power(b.op('sub', exponent, half)));
    },
  },
  quantizeToF16: {
    typing: alike(1, FLOATS, (type) => (scalarOf(type) === F32 ? type : undefined)),
    wgsl: { call: 'quantizeToF16' },
    expand: (b, x): Value => b.convert(b.convert(x, withScalar(x.type, F16)), x.type),
  },
} satisfies Record<string, Operation>;
