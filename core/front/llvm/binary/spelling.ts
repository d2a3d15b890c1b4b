/** How a listing writes names, strings and floats. */
import { scalarFromBits, scalarToBits } from '../../../ir/scalars.ts';
import { F32, F64 } from '../../../ir/types.ts';
import type { FloatType } from '../syntax/types.ts';
import type { Field } from './bitstream.ts';

const hex = (value: Field, digits: number): string => value.toString(16).toUpperCase().padStart(digits, '0');

export function quoted(bytes: readonly Field[]): string {
  const characters = bytes.map((field) => {
    const byte = Number(field) & 0xff;
    const character = String.fromCharCode(byte);
    return byte < 0x20 || byte > 0x7e || character === '"' || character === '\\' ? `\\${hex(byte, 2)}` : character;
  });
  return `"${characters.join('')}"`;
}

/** Without a sigil, and in quotes only if it must be. */
export function identifier(bytes: readonly Field[]): string {
  const text = quoted(bytes);
  return /^"[-a-zA-Z$._][-\w$.]*"$/.test(text) ? text.slice(1, -1) : text;
}

/** In decimal if six places are exact, and otherwise as the bits of a double. */
export function floatText(type: FloatType, bits: bigint): string {
  if (type.bits === 16) return `0xH${hex(BigInt.asUintN(16, bits), 4)}`;
  const value = Number(scalarFromBits(type.bits === 32 ? F32 : F64, BigInt.asUintN(64, bits)));
  const decimal = (Object.is(value, -0) ? '-' : '') + value.toExponential(6).replace(/[-+](?=\d$)/, '$&0');
  if (Number.isFinite(value) && Number(decimal) === value) return decimal;
  const widenedNan = (((bits >> 31n) & 1n) << 63n) | (0x7ffn << 52n) | (BigInt.asUintN(23, bits) << 29n);
  return `0x${hex(type.bits === 64 ? bits : Number.isNaN(value) ? widenedNan : scalarToBits(F64, value), 16)}`;
}
