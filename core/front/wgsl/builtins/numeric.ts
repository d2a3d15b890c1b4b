import { constant } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import type { PureOp } from '../../../ir/operations/table.ts';
import { F32, I32, U32, withScalar } from '../../../ir/types.ts';
import { type ComponentSet, type Invocation, type Lowering, overload, pure } from './overloads.ts';
import type { Builtin } from './table.ts';

function builtin(signature: string, components: ComponentSet, lower: PureOp | Lowering): Builtin {
  return { overloads: [overload(signature, components, typeof lower === 'string' ? pure(lower) : lower)] };
}

const unary = (op: PureOp, components: ComponentSet = 'float'): Builtin => builtin('(e: T) -> T', components, op);

const SAME_NAME_IN_IR = [
  'acos',
  'acosh',
  'asin',
  'asinh',
  'atan',
  'atanh',
  'ceil',
  'cos',
  'cosh',
  'degrees',
  'exp',
  'exp2',
  'floor',
  'fract',
  'log',
  'log2',
  'radians',
  'round',
  'saturate',
  'sin',
  'sinh',
  'sqrt',
  'tan',
  'tanh',
  'trunc',
] as const;

/** From the bits of an f32, which holds every f16 as a normal number. */
function frexp({ b, values: [given], result }: Invocation): Value {
  const x = b.convert(given, F32);
  const [unsigned, signed] = [withScalar(x.type, U32), withScalar(x.type, I32)];
  const bits = b.bitcast(x, unsigned);
  const biased = b.convert(b.op('and', b.op('shr', bits, 23), 0xff), I32);
  const fraction = b.bitcast(b.op('or', b.op('and', bits, 0x807f_ffff), 0x3f00_0000), x.type);
  const isTiny = b.op('eq', biased, 0);
  const exponent = b.select(isTiny, constant(signed, 0), b.op('sub', biased, 126));
  return b.construct(result, [b.convert(b.select(isTiny, x, fraction), given.type), exponent]);
}

function modf({ b, values: [x], result }: Invocation): Value {
  const whole = b.op('trunc', x);
  return b.construct(result, [b.op('sub', x, whole), whole]);
}

function transpose({ b, values: [matrix], result }: Invocation): Value {
  const columns = b.parts(matrix).map((column) => b.parts(column));
  return b.construct(
    result,
    columns[0].map((_, row) => b.vector(columns.map((column) => column[row]))),
  );
}

const select: Lowering = ({ b, values: [ifFalse, ifTrue, condition] }) => b.select(condition, ifTrue, ifFalse);

export const NUMERIC_BUILTINS: Readonly<Record<string, Builtin>> = {
  ...Object.fromEntries(SAME_NAME_IN_IR.map((name) => [name, unary(name)])),
  abs: unary('abs', 'number'),
  sign: unary('sign', 'signed'),
  inverseSqrt: unary('rsqrt'),
  quantizeToF16: unary('quantizeToF16', 'f32'),
  atan2: builtin('(y: T, x: T) -> T', 'float', 'atan2'),
  pow: builtin('(base: T, exponent: T) -> T', 'float', 'pow'),
  min: builtin('(a: T, b: T) -> T', 'number', 'min'),
  max: builtin('(a: T, b: T) -> T', 'number', 'max'),
  clamp: builtin('(e: T, low: T, high: T) -> T', 'number', 'clamp'),
  fma: builtin('(a: T, b: T, c: T) -> T', 'float', 'mad'),
  step: builtin('(edge: T, x: T) -> T', 'float', 'threshold'),
  smoothstep: builtin('(low: T, high: T, x: T) -> T', 'float', 'smoothstep'),
  mix: {
    overloads: ['(a: T, b: T, t: T) -> T', '(a: vecN<S>, b: vecN<S>, t: S) -> vecN<S>'].map((form) =>
      overload(form, 'float', pure('mix')),
    ),
  },
  ldexp: builtin('(e: T, exponent: T<i32>) -> T', 'float', 'ldexp'),
  frexp: builtin('(e: T) -> __frexp_result<T>', 'concreteFloat', frexp),
  modf: builtin('(e: T) -> __modf_result<T>', 'concreteFloat', modf),

  all: builtin('(e: T) -> bool', 'bool', 'all'),
  any: builtin('(e: T) -> bool', 'bool', 'any'),
  select: {
    overloads: ['bool', 'T<bool>'].map((condition) =>
      overload(`(f: T, t: T, condition: ${condition}) -> T`, 'any', select),
    ),
  },

  length: builtin('(e: T) -> S', 'float', 'length'),
  distance: builtin('(a: T, b: T) -> S', 'float', 'distance'),
  dot: builtin('(a: vecN<S>, b: vecN<S>) -> S', 'number', 'dot'),
  cross: builtin('(a: vec3<S>, b: vec3<S>) -> vec3<S>', 'float', 'cross'),
  normalize: builtin('(e: vecN<S>) -> vecN<S>', 'float', 'normalize'),
  reflect: builtin('(incident: vecN<S>, normal: vecN<S>) -> vecN<S>', 'float', 'reflect'),
  refract: builtin('(incident: vecN<S>, normal: vecN<S>, ratio: S) -> vecN<S>', 'float', 'refract'),
  faceForward: builtin('(e: vecN<S>, incident: vecN<S>, normal: vecN<S>) -> vecN<S>', 'float', 'faceForward'),
  determinant: builtin('(m: matCxC<S>) -> S', 'float', 'determinant'),
  transpose: builtin('(m: matCxR<S>) -> matRxC<S>', 'float', transpose),

  countLeadingZeros: unary('leadingZeros', 'concreteInteger'),
  countTrailingZeros: unary('trailingZeros', 'concreteInteger'),
  countOneBits: unary('countBits', 'concreteInteger'),
  firstLeadingBit: unary('firstLeadingBit', 'concreteInteger'),
  firstTrailingBit: unary('firstTrailingBit', 'concreteInteger'),
  reverseBits: unary('reverseBits', 'concreteInteger'),
  extractBits: builtin('(e: T, offset: u32, count: u32) -> T', 'concreteInteger', 'extractBits'),
  insertBits: builtin('(e: T, bits: T, offset: u32, count: u32) -> T', 'concreteInteger', 'insertBits'),
};
