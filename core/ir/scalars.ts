import { f16round, getFloat16, setFloat16 } from '@petamoriken/float16';
import type { ScalarType } from './types.ts';

/** A scalar on the host: a boolean, a bigint for the 64-bit integers, a number for the rest. */
export type Scalar = boolean | number | bigint;

const scratch = new DataView(new ArrayBuffer(8));

/** Rounds a float to nearest even, or wraps an integer, so that it is a value of `type`. */
export function fitScalar(type: ScalarType, value: Scalar): Scalar {
  if (type.class === 'bool') return typeof value === 'number' ? value !== 0 : Boolean(value);
  if (type.class === 'float') return roundFloat(type, Number(value));
  if (type.bits === 32 && typeof value === 'number') return type.class === 'sint' ? value | 0 : value >>> 0;
  const whole = typeof value === 'number' ? BigInt(Math.trunc(value)) : BigInt(value);
  const wrapped = type.class === 'sint' ? BigInt.asIntN(type.bits, whole) : BigInt.asUintN(type.bits, whole);
  return type.bits === 64 ? wrapped : Number(wrapped);
}

export function roundFloat(type: ScalarType, value: number): number {
  return type.bits === 32 ? Math.fround(value) : type.bits === 16 ? f16round(value) : value;
}

export function integerRange({ class: scalarClass, bits }: ScalarType): { lowest: bigint; highest: bigint } {
  const lowest = scalarClass === 'sint' ? -(1n << BigInt(bits - 1)) : 0n;
  return { lowest, highest: lowest + (1n << BigInt(bits)) - 1n };
}

/** The meaning of `convert`. As in D3D, a float becomes an integer by truncating and saturating, and NaN becomes 0. */
export function convertScalar(value: Scalar, from: ScalarType, to: ScalarType): Scalar {
  if (from.class === 'float' && (to.class === 'sint' || to.class === 'uint')) {
    const { lowest, highest } = integerRange(to);
    const real = Number(value);
    return fitScalar(to, Number.isNaN(real) ? 0 : real <= lowest ? lowest : real >= highest ? highest : real);
  }
  if (typeof value === 'bigint' && to.class === 'float' && to.bits < 64) return fitScalar(to, roundToOdd(value));
  return fitScalar(to, value);
}

/** Going through a double would round twice; a sticky low bit keeps the second rounding right. */
function roundToOdd(value: bigint): number {
  const magnitude = value < 0n ? -value : value;
  const kept = magnitude >> 53n && magnitude & 0x7ffn ? (magnitude & ~0x7ffn) | 0x800n : magnitude;
  return Number(value < 0n ? -kept : kept);
}

/** Reads a little-endian scalar. In memory a boolean takes four bytes. */
export function readScalar(view: DataView, offset: number, type: ScalarType): Scalar {
  switch (type.name) {
    case 'bool':
      return view.getUint32(offset, true) !== 0;
    case 'i16':
      return view.getInt16(offset, true);
    case 'u16':
      return view.getUint16(offset, true);
    case 'i32':
      return view.getInt32(offset, true);
    case 'u32':
      return view.getUint32(offset, true);
    case 'i64':
      return view.getBigInt64(offset, true);
    case 'u64':
      return view.getBigUint64(offset, true);
    case 'f16':
      return getFloat16(view, offset, true);
    case 'f32':
      return view.getFloat32(offset, true);
    case 'f64':
      return view.getFloat64(offset, true);
  }
}

export function writeScalar(view: DataView, offset: number, type: ScalarType, value: Scalar): void {
  if (type.name === 'f16') setFloat16(view, offset, Number(value), true);
  else if (type.name === 'f32') view.setFloat32(offset, Number(value), true);
  else if (type.name === 'f64') view.setFloat64(offset, Number(value), true);
  else if (type.bits === 64) view.setBigUint64(offset, BigInt(value), true);
  else if (type.bits === 16) view.setUint16(offset, Number(value), true);
  else view.setUint32(offset, Number(value), true);
}

export function byteSize(type: ScalarType): number {
  return type.class === 'bool' ? 4 : type.bits / 8;
}

export function scalarToBits(type: ScalarType, value: Scalar): bigint {
  scratch.setBigUint64(0, 0n);
  writeScalar(scratch, 0, type, value);
  return scratch.getBigUint64(0, true);
}

export function scalarFromBits(type: ScalarType, bits: bigint): Scalar {
  scratch.setBigUint64(0, bits, true);
  return readScalar(scratch, 0, type);
}
