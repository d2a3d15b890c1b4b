import type { Builder } from '../builder.ts';
import { constant } from '../constants.ts';
import type { Value } from '../module.ts';
import { I64, type ScalarType, scalarOf, type Type, U32, U64, unsignedOf, withScalar } from '../types.ts';
import { alike, BITS, INTEGERS, type Operation, type Typing } from './operation.ts';

function digits(type: ScalarType, value: bigint): string {
  return BigInt.asUintN(type.bits, value).toString(2).padStart(type.bits, '0');
}

/** `count` operands alike, then a u32 offset and a u32 number of bits. */
function bitField(count: number): Typing {
  return (operands) =>
    operands.length === count + 2 && operands.slice(count).every((type) => type === U32)
      ? alike(count, INTEGERS)(operands.slice(0, count))
      : undefined;
}

/** Clips a field to its word, as WGSL does. */
function clipField(b: Builder, type: Type, offset: Value, count: Value): { start: Value; length: Value } {
  const { bits } = scalarOf(type);
  const start = b.op('min', offset, bits);
  const length = b.op('min', count, b.op('sub', bits, start));
  return { start: b.convert(start, scalarOf(type)), length: b.convert(length, scalarOf(type)) };
}

/** Every count and position here has the type of its operand. */
export const BIT_OPERATIONS = {
  and: { typing: alike(2, BITS), wgsl: { infix: '&' }, integer: (_, a, b) => a & b },
  or: { typing: alike(2, BITS), wgsl: { infix: '|' }, integer: (_, a, b) => a | b },
  xor: { typing: alike(2, BITS), wgsl: { infix: '^' }, integer: (_, a, b) => a ^ b },
  not: { typing: alike(1, BITS), wgsl: { prefix: '~' }, integer: (type, a) => (type.class === 'bool' ? !a : ~a) },
  /** The amount has the value's type, and is taken modulo its bits. `shr` of a signed value is arithmetic. */
  shl: { typing: alike(2, INTEGERS), wgsl: { infix: '<<' }, integer: (type, a, b) => a << (b & BigInt(type.bits - 1)) },
  shr: { typing: alike(2, INTEGERS), wgsl: { infix: '>>' }, integer: (type, a, b) => a >> (b & BigInt(type.bits - 1)) },
  countBits: {
    typing: alike(1, INTEGERS),
    wgsl: { call: 'countOneBits' },
    integer: (type, a) => BigInt(digits(type, a).split('1').length - 1),
  },
  reverseBits: {
    typing: alike(1, INTEGERS),
    wgsl: { call: 'reverseBits' },
    integer: (type, a) => BigInt(`0b${[...digits(type, a)].reverse().join('')}`),
  },
  leadingZeros: {
    typing: alike(1, INTEGERS),
    wgsl: { call: 'countLeadingZeros' },
    integer: (type, a) => BigInt(a === 0n ? type.bits : digits(type, a).indexOf('1')),
  },
  trailingZeros: {
    typing: alike(1, INTEGERS),
    wgsl: { call: 'countTrailingZeros' },
    integer: (type, a) => BigInt(type.bits - 1 - digits(type, a).lastIndexOf('1')),
  },
  /** The position of the highest bit that is set (that differs from the sign, if signed), or all ones. */
  firstLeadingBit: {
    typing: alike(1, INTEGERS),
    wgsl: { call: 'firstLeadingBit' },
    expand: (b, x): Value => {
      const { bits, class: scalarClass } = scalarOf(x.type);
      const magnitude = scalarClass === 'sint' ? b.op('xor', x, b.op('shr', x, bits - 1)) : x;
      return b.op('sub', bits - 1, b.op('leadingZeros', magnitude));
    },
  },
  firstTrailingBit: {
    typing: alike(1, INTEGERS),
    wgsl: { call: 'firstTrailingBit' },
    expand: (b, x): Value => b.select(b.op('eq', x, 0), constant(x.type, -1), b.op('trailingZeros', x)),
  },
  /** (value, offset, count) Extends the sign if the value is signed. */
  extractBits: {
    typing: bitField(1),
    wgsl: { call: 'extractBits' },
    expand: (b, x, offset, count): Value => {
      const { start, length } = clipField(b, x.type, offset, count);
      const spare = b.op('sub', scalarOf(x.type).bits, length);
      const field = b.op('shr', b.op('shl', x, b.op('sub', spare, start)), spare);
      return b.select(b.op('eq', length, 0), constant(x.type, 0), field);
    },
  },
  /** (value, field, offset, count) */
  insertBits: {
    typing: bitField(2),
    wgsl: { call: 'insertBits' },
    expand: (b, x, field, offset, count): Value => {
      const { start, length } = clipField(b, x.type, offset, count);
      const scalar = scalarOf(x.type);
      const unsigned = unsignedOf(scalar);
      const ones = b.op('shr', constant(unsigned, -1), b.convert(b.op('sub', scalar.bits, length), unsigned));
      const mask = b.op('shl', b.convert(ones, scalar), start);
      const merged = b.op('or', b.op('and', x, b.op('not', mask)), b.op('and', b.op('shl', field, start), mask));
      return b.select(b.op('eq', length, 0), x, merged);
    },
  },
  /** The upper half of a 32-bit product. */
  mulHigh: {
    typing: alike(2, INTEGERS, (type) => (scalarOf(type).bits === 32 ? type : undefined)),
    expand: (b, x, y): Value => {
      const wide = withScalar(x.type, scalarOf(x.type).class === 'sint' ? I64 : U64);
      return b.convert(b.op('shr', b.op('mul', b.convert(x, wide), b.convert(y, wide)), 32), x.type);
    },
  },
} satisfies Record<string, Operation>;
