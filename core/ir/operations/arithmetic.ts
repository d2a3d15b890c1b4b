import { constant } from '../constants.ts';
import type { Value } from '../module.ts';
import { BOOL, F64, isNumeric, scalarOf } from '../types.ts';
import { fusedMultiplyAdd } from './fused.ts';
import {
  alike,
  asBooleans,
  type DerivedOperation,
  EVERY_CLASS,
  FLOATS,
  INTEGERS,
  NUMBERS,
  type Operation,
  type PrimitiveOperation,
} from './operation.ts';

function comparison(
  infix: string,
  holds: (a: number | bigint, b: number | bigint) => boolean,
  classes = NUMBERS,
): PrimitiveOperation {
  return { typing: alike(2, classes, asBooleans), wgsl: { infix }, float: holds, integer: (_, a, b) => holds(a, b) };
}

function allOnesForZeroDivisor(op: 'div' | 'rem'): DerivedOperation {
  return {
    typing: alike(2, INTEGERS),
    expand: (b, x, y): Value => b.select(b.op('eq', y, 0), constant(x.type, -1), b.op(op, x, y)),
  };
}

export const ARITHMETIC = {
  add: { typing: alike(2, NUMBERS), wgsl: { infix: '+' }, float: (a, b) => a + b, integer: (_, a, b) => a + b },
  sub: { typing: alike(2, NUMBERS), wgsl: { infix: '-' }, float: (a, b) => a - b, integer: (_, a, b) => a - b },
  mul: { typing: alike(2, NUMBERS), wgsl: { infix: '*' }, float: (a, b) => a * b, integer: (_, a, b) => a * b },
  /** As in WGSL, an integer divided by zero is itself. */
  div: {
    typing: alike(2, NUMBERS),
    wgsl: { infix: '/' },
    float: (a, b) => a / b,
    integer: (_, a, b) => (b === 0n ? a : a / b),
  },
  /** Has the sign of the dividend. As in WGSL, an integer's remainder by zero is zero. */
  rem: {
    typing: alike(2, NUMBERS),
    wgsl: { infix: '%' },
    float: (a, b) => a % b,
    integer: (_, a, b) => (b === 0n ? 0n : a % b),
  },
  /** D3D's integer division and remainder, which give all ones for a divisor of zero. */
  divOrOnes: allOnesForZeroDivisor('div'),
  remOrOnes: allOnesForZeroDivisor('rem'),
  neg: { typing: alike(1, NUMBERS), wgsl: { prefix: '-' }, float: (a) => -a, integer: (_, a) => -a },
  abs: { typing: alike(1, NUMBERS), wgsl: { call: 'abs' }, float: Math.abs, integer: (_, a) => (a < 0n ? -a : a) },
  /** These two give the other operand when one is NaN. */
  min: {
    typing: alike(2, NUMBERS),
    wgsl: { call: 'min' },
    float: (a, b) => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : Math.min(a, b)),
    integer: (_, a, b) => (a < b ? a : b),
  },
  max: {
    typing: alike(2, NUMBERS),
    wgsl: { call: 'max' },
    float: (a, b) => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : Math.max(a, b)),
    integer: (_, a, b) => (a > b ? a : b),
  },
  /** A multiplication and an addition, which a device may fuse. */
  mad: {
    typing: alike(3, NUMBERS),
    wgsl: { call: 'fma', onlyFor: FLOATS },
    expand: (b, x, y, z): Value => b.op('add', b.op('mul', x, y), z),
  },
  /** Rounds once. Doubles only; narrower floats can go through a double. */
  fma: { typing: alike(3, FLOATS, (type) => (scalarOf(type) === F64 ? type : undefined)), float: fusedMultiplyAdd },
  clamp: {
    typing: alike(3, NUMBERS),
    wgsl: { call: 'clamp' },
    expand: (b, x, low, high): Value => b.op('min', b.op('max', x, low), high),
  },
  /** -1, 0 or 1, in the operand's type. */
  sign: {
    typing: alike(1, NUMBERS),
    wgsl: { call: 'sign', onlyFor: ['sint', 'float'] },
    expand: (b, x): Value => b.op('sub', b.convert(b.op('gt', x, 0), x.type), b.convert(b.op('lt', x, 0), x.type)),
  },

  /** Only `ne` is true of a NaN. */
  eq: comparison('==', (a, b) => a === b, EVERY_CLASS),
  ne: comparison('!=', (a, b) => a !== b, EVERY_CLASS),
  lt: comparison('<', (a, b) => a < b),
  le: comparison('<=', (a, b) => a <= b),
  gt: comparison('>', (a, b) => a > b),
  ge: comparison('>=', (a, b) => a >= b),
  /** (condition, ifTrue, ifFalse) By component if the condition is a vector; otherwise of any type but a pointer. */
  select: {
    typing: ([condition, ifTrue, ifFalse, ...rest]) => {
      if (!ifFalse || rest.length || ifTrue !== ifFalse || ifTrue.kind === 'pointer') return undefined;
      return condition === BOOL || (isNumeric(ifTrue) && condition === asBooleans(ifTrue)) ? ifTrue : undefined;
    },
  },
} satisfies Record<string, Operation>;
