/** Takes floats apart and puts them together again with 64-bit integers, for the soft-float routines. */
import type { Builder } from '../../../ir/builder.ts';
import { constant } from '../../../ir/constants.ts';
import type { Value } from '../../../ir/module.ts';
import { BOOL, I32, type ScalarType, U64 } from '../../../ir/types.ts';
import { family, routine } from '../routine.ts';

export const u64 = (value: bigint | number): Value => constant(U64, value);

export interface FloatFormat {
  readonly fractionBits: number;
  readonly bias: number;
  /** These are u64 constants, as are all bit patterns here, whatever the size of the float. */
  readonly signBit: Value;
  readonly infinity: Value;
  readonly nan: Value;
}

export function formatOf({ bits }: ScalarType): FloatFormat {
  const fractionBits = bits === 64 ? 52 : bits === 32 ? 23 : 10;
  const bias = 2 ** (bits - fractionBits - 2) - 1;
  const infinity = BigInt(2 * bias + 1) << BigInt(fractionBits);
  const nan = infinity | (1n << BigInt(fractionBits - 1));
  return { fractionBits, bias, signBit: u64(1n << BigInt(bits - 1)), infinity: u64(infinity), nan: u64(nan) };
}

/** A finite float is `significand * 2 ** exponent`. */
export interface Fields {
  readonly negative: Value;
  /** The bits without the sign. */
  readonly magnitude: Value;
  readonly significand: Value;
  readonly exponent: Value;
}

export function magnitudeOf(b: Builder, { signBit }: FloatFormat, bits: Value): Value {
  return b.op('and', bits, b.op('not', signBit));
}

/** The significand is as the float stores it, with its hidden bit. */
export function unpackAsStored(b: Builder, format: FloatFormat, bits: Value): Fields {
  const { fractionBits, bias } = format;
  const magnitude = magnitudeOf(b, format, bits);
  const aboveDenormal = b.op('max', b.op('sub', b.convert(b.op('shr', magnitude, fractionBits), I32), 1), 0);
  return {
    negative: b.op('ne', magnitude, bits),
    magnitude,
    significand: b.op('sub', magnitude, b.op('shl', b.convert(aboveDenormal, U64), fractionBits)),
    exponent: b.op('add', aboveDenormal, 1 - bias - fractionBits),
  };
}

/** Bit 63 of the significand is set, unless the float is zero. */
export function unpack(b: Builder, format: FloatFormat, bits: Value): Fields {
  const stored = unpackAsStored(b, format, bits);
  const zeros = b.op('leadingZeros', stored.significand);
  const exponent = b.op('sub', stored.exponent, b.convert(zeros, I32));
  return { ...stored, significand: b.op('shl', stored.significand, zeros), exponent };
}

export function withSign(b: Builder, { signBit }: FloatFormat, negative: Value, magnitude: Value): Value {
  return b.op('or', magnitude, b.select(negative, signBit, u64(0)));
}

/** Sets the lowest bit if `lost` is not zero, which is all that rounding needs to know of the bits that fell off. */
export function sticky(b: Builder, kept: Value, lost: Value): Value {
  return b.op('or', kept, b.convert(b.op('ne', lost, 0), U64));
}

/** The amount is not negative, but may be any size. */
export const shiftRightSticky = routine('shiftRightSticky', { x: U64, amount: I32 }, U64, (b, x, amount) => {
  const by = b.convert(b.op('min', amount, 63), U64);
  const kept = b.op('shr', x, by);
  return sticky(b, kept, b.op('xor', x, b.op('shl', kept, by)));
});

/**
 * The bits of the float nearest to `significand * 2 ** exponent`, ties to even. A significand that is not exact has a
 * sticky bit, and at least two more bits than the float.
 */
export const packer = family((type: ScalarType) =>
  routine(
    `pack_${type.name}`,
    { negative: BOOL, significand: U64, exponent: I32 },
    U64,
    (b, negative, significand, exponent) => {
      const format = formatOf(type);
      const { fractionBits, bias, infinity } = format;
      const zeros = b.op('leadingZeros', significand);
      const aboveDenormal = b.op('add', b.op('sub', exponent, b.convert(zeros, I32)), 62 + bias);
      const dropped = b.op('sub', 61 - fractionBits, b.op('min', aboveDenormal, 0));
      const guarded = shiftRightSticky(b, b.op('shl', significand, zeros), dropped);
      const isOdd = b.op('and', b.op('shr', guarded, 2), 1);
      const rounded = b.op('shr', b.op('add', guarded, b.op('add', isOdd, 1)), 2);
      // The hidden bit, and any carry out of rounding, add themselves to the exponent.
      const field = b.convert(b.op('clamp', aboveDenormal, 0, 2 * bias), U64);
      const magnitude = b.op('min', b.op('add', b.op('shl', field, fractionBits), rounded), infinity);
      return withSign(b, format, negative, b.select(b.op('eq', significand, 0), u64(0), magnitude));
    },
  ),
);
