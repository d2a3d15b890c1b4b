import { constant, constantScalars } from '../../../ir/constants.ts';
import { errorAt } from '../../../ir/diagnostics.ts';
import type { Value } from '../../../ir/module.ts';
import type { PureOp } from '../../../ir/operations/table.ts';
import * as ir from '../../../ir/types.ts';
import { convert } from '../lower/conversions.ts';
import type { Emitter } from '../lower/emitter.ts';
import { byRows, matrixTimesMatrix, matrixTimesVector, transpose, vectorTimesMatrix } from '../lower/matrices.ts';
import { Temporary } from '../lower/places.ts';
import { asNumeric, componentCount, matrixOf, type Numeric, vectorOf, withElement } from '../types/types.ts';
import { sharedElement } from './invoke.ts';
import { type Call, FAMILIES, type Intrinsic, type Rows, row } from './signature.ts';

/** One that is an operation of the IR. */
export function direct(signature: string, op: PureOp): Intrinsic {
  return row(signature, ({ b }, ...values) => b.op(op, ...values));
}

const real = (op: PureOp): Intrinsic => direct('real* (real* x)', op);

function derivative(axis: 'x' | 'y', precision: 'coarse' | 'fine' | 'any'): Intrinsic {
  return row('real* (real* x)', ({ b }, x) => differentiate(b, x, axis, precision));
}

export function differentiate(b: Emitter, x: Value, axis: 'x' | 'y', precision: 'coarse' | 'fine' | 'any'): Value {
  return b.emit('derivative', x.type, [x], { axis, precision });
}

/** Reduces every component of a scalar, vector or matrix of booleans. */
function reduceAll(b: Emitter, value: Value, op: 'any' | 'all'): Value {
  if (value.type.kind === 'scalar') return value;
  return b.op(op, value.type.kind === 'array' ? b.vector(b.parts(value).map((part) => reduceAll(b, part, op))) : value);
}

const finite = (b: Emitter, x: Value): Value => b.op('not', b.op('or', b.op('isNan', x), b.op('isInf', x)));

function pow(b: Emitter, base: Value, exponent: Value): Value {
  // DXC turns a square into a product, so shaders count on it working for a negative base.
  const isSquare = exponent.kind === 'constant' && constantScalars(exponent).every((each) => each === 2);
  return isSquare ? b.op('mul', base, base) : b.op('pow', base, exponent);
}

/** As in DXC, the mantissa is from 0.5 to 1 whatever the sign, and both parts are zero for zero. */
function frexp(b: Emitter, x: Value): Value[] {
  const bits = b.bitcast(x, ir.withScalar(x.type, ir.I32));
  const unlessZero = (value: Value): Value => b.select(b.op('ne', x, 0), value, constant(x.type, 0));
  const exponent = b.op('sub', b.op('shr', b.op('and', bits, 0x7f80_0000), 23), 126);
  const mantissa = b.bitcast(b.op('or', b.op('and', bits, 0x007f_ffff), 0x3f00_0000), x.type);
  return [unlessZero(mantissa), unlessZero(b.convert(exponent, x.type))];
}

function numericOperands({ operands, name, range }: Call): Numeric[] {
  return operands.map(({ place }) => {
    const type = asNumeric(place.type);
    if (!type) throw errorAt(range, `'${name.text}' cannot take a '${place.type.name}'`);
    return type;
  });
}

/** Mismatched inner sizes are cut down to the smaller, with a warning, as DXC does. */
function mul(call: Call): Temporary {
  const { cx, b, operands } = call;
  const [left, right] = numericOperands(call);
  const element = FAMILIES.number(sharedElement(operands));
  const take = (index: number, type: Numeric): Value => convert(cx, operands[index], type);
  const isScalar = (type: Numeric): boolean => type.kind !== 'matrix' && componentCount(type) === 1;
  if (left.kind === 'scalar' || right.kind === 'scalar' || (isScalar(left) && isScalar(right))) {
    const type = withElement(left.kind === 'scalar' ? right : left, element);
    return new Temporary(
      type,
      byRows(b, [take(0, type), take(1, type)], (x, y) => b.op('mul', x, y)),
    );
  }
  const inner = Math.min(
    left.kind === 'matrix' ? left.columns : left.length,
    right.kind === 'matrix' ? right.rows : right.length,
  );
  const x = take(0, left.kind === 'matrix' ? matrixOf(element, left.rows, inner) : vectorOf(element, inner));
  const y = take(1, right.kind === 'matrix' ? matrixOf(element, inner, right.columns) : vectorOf(element, inner));
  if (right.kind === 'vector') {
    if (left.kind === 'vector') return new Temporary(element, b.op('dot', x, y));
    return new Temporary(vectorOf(element, left.rows), matrixTimesVector(b, x, y));
  }
  if (left.kind === 'vector') return new Temporary(vectorOf(element, right.columns), vectorTimesMatrix(b, x, y));
  return new Temporary(matrixOf(element, left.rows, right.columns), matrixTimesMatrix(b, x, y));
}

function matrixOperand(call: Call, family: keyof typeof FAMILIES) {
  const [given] = numericOperands(call);
  if (given.kind !== 'matrix') throw errorAt(call.range, `'${call.name.text}' takes a matrix, not '${given.name}'`);
  const type = matrixOf(FAMILIES[family](given.element), given.rows, given.columns);
  return { ...type, value: convert(call.cx, call.operands[0], type) };
}

export const MATH: Rows = {
  abs: direct('number* (number* x)', 'abs'),
  acos: real('acos'),
  all: row('bool (bool* x)', ({ b }, x) => reduceAll(b, x, 'all')),
  and: direct('bool* (bool* x, bool* y)', 'and'),
  any: row('bool (bool* x)', ({ b }, x) => reduceAll(b, x, 'any')),
  asin: real('asin'),
  atan: real('atan'),
  atan2: direct('real* (real* y, real* x)', 'atan2'),
  ceil: real('ceil'),
  clamp: direct('number* (number* x, number* min, number* max)', 'clamp'),
  cos: real('cos'),
  cosh: real('cosh'),
  cross: direct('real3 (real3 x, real3 y)', 'cross'),
  D3DCOLORtoUBYTE4: row('int4 (float4 color)', ({ b }, color) =>
    b.op('mul', b.swizzle(color, [2, 1, 0, 3]), 255.001953),
  ),
  ddx: derivative('x', 'coarse'),
  ddx_coarse: derivative('x', 'coarse'),
  ddx_fine: derivative('x', 'fine'),
  ddy: derivative('y', 'coarse'),
  ddy_coarse: derivative('y', 'coarse'),
  ddy_fine: derivative('y', 'fine'),
  degrees: real('degrees'),
  determinant: row('value (value matrix)', (call) => {
    const { element, rows, columns, value, name } = matrixOperand(call, 'floating');
    if (rows !== columns) throw errorAt(call.range, `a determinant needs a square matrix, not '${name}'`);
    return new Temporary(element, rows === 1 ? call.b.extract(value, 0) : call.b.op('determinant', value));
  }),
  distance: direct('real (realN x, realN y)', 'distance'),
  dot: direct('number (numberN x, numberN y)', 'dot'),
  dot2add: row('float (half2 x, half2 y, float sum)', ({ b }, x, y, sum) =>
    b.op('add', b.op('dot', b.convert(x, ir.F32), b.convert(y, ir.F32)), sum),
  ),
  dst: row('number4 (number4 x, number4 y)', ({ b }, x, y) =>
    b.vector([
      constant(ir.scalarOf(x.type), 1),
      b.op('mul', b.extract(x, 1), b.extract(y, 1)),
      b.extract(x, 2),
      b.extract(y, 3),
    ]),
  ),
  exp: real('exp'),
  exp2: real('exp2'),
  faceforward: direct('realN (realN normal, realN incident, realN geometricNormal)', 'faceForward'),
  floor: real('floor'),
  fma: direct('double* (double* x, double* y, double* addend)', 'fma'),
  fmod: direct('real* (real* x, real* y)', 'rem'),
  frac: real('fract'),
  frexp: row('float* (float* x, out float* exponent)', ({ b }, x) => frexp(b, x)),
  fwidth: row('real* (real* x)', ({ b }, x) =>
    b.op('add', b.op('abs', differentiate(b, x, 'x', 'coarse')), b.op('abs', differentiate(b, x, 'y', 'coarse'))),
  ),
  isfinite: row('bool* (floating* x)', ({ b }, x) => finite(b, x)),
  isinf: direct('bool* (floating* x)', 'isInf'),
  isnan: direct('bool* (floating* x)', 'isNan'),
  isnormal: row('bool* (real* x)', ({ b }, x) => {
    const smallest = ir.scalarOf(x.type) === ir.F16 ? 2 ** -14 : 2 ** -126;
    return b.op('and', finite(b, x), b.op('ge', b.op('abs', x), smallest));
  }),
  ldexp: row('real* (real* x, real* exponent)', ({ b }, x, exponent) => b.op('mul', x, b.op('exp2', exponent))),
  length: direct('real (realN x)', 'length'),
  lerp: direct('real* (real* x, real* y, real* s)', 'mix'),
  lit: row('real4 (real nDotL, real nDotH, real exponent)', ({ b }, nDotL, nDotH, exponent) => {
    const [none, one] = [0, 1].map((value) => constant(nDotL.type, value));
    const isDark = b.op('or', b.op('lt', nDotL, 0), b.op('lt', nDotH, 0));
    const specular = b.select(isDark, none, b.op('pow', b.op('max', nDotH, 0), exponent));
    return b.vector([one, b.op('max', nDotL, 0), specular, one]);
  }),
  log: real('log'),
  log10: row('real* (real* x)', ({ b }, x) => b.op('mul', b.op('log2', x), Math.LN2 / Math.LN10)),
  log2: real('log2'),
  mad: direct('number* (number* x, number* y, number* addend)', 'mad'),
  max: direct('number* (number* x, number* y)', 'max'),
  min: direct('number* (number* x, number* y)', 'min'),
  modf: row('real* (real* x, out real* whole)', ({ b }, x) => {
    const whole = b.op('trunc', x);
    return [b.op('sub', x, whole), whole];
  }),
  mul: row('value (value x, value y)', mul),
  normalize: direct('realN (realN x)', 'normalize'),
  or: direct('bool* (bool* x, bool* y)', 'or'),
  pow: row('real* (real* x, real* y)', ({ b }, x, y) => pow(b, x, y)),
  radians: real('radians'),
  rcp: row('floating* (floating* x)', ({ b }, x) => b.op('div', 1, x)),
  reflect: direct('realN (realN incident, realN normal)', 'reflect'),
  refract: direct('realN (realN incident, realN normal, real ratio)', 'refract'),
  round: real('round'),
  rsqrt: real('rsqrt'),
  saturate: direct('floating* (floating* x)', 'saturate'),
  select: row(
    [
      'any* (bool* condition, any* ifTrue, any* ifFalse)',
      'SamplerState (bool condition, SamplerState ifTrue, SamplerState ifFalse)',
    ],
    ({ b }, ...values) => b.op('select', ...values),
  ),
  sign: direct('int* (number* x)', 'sign'),
  sin: real('sin'),
  sincos: row('void (real* x, out real* sine, out real* cosine)', ({ b }, x) => [
    undefined,
    b.op('sin', x),
    b.op('cos', x),
  ]),
  sinh: real('sinh'),
  smoothstep: direct('real* (real* min, real* max, real* x)', 'smoothstep'),
  sqrt: real('sqrt'),
  step: direct('real* (real* edge, real* x)', 'threshold'),
  tan: real('tan'),
  tanh: real('tanh'),
  transpose: row('value (value matrix)', (call) => {
    const { element, rows, columns, value } = matrixOperand(call, 'any');
    return new Temporary(matrixOf(element, columns, rows), transpose(call.b, value));
  }),
  trunc: real('trunc'),
};
