import type { Absence } from '../ir/debug-info.ts';
import { roundFloat, type Scalar } from '../ir/scalars.ts';
import { partCount, partType, SCALARS, scalarOffset, type Type } from '../ir/types.ts';
import type { Cell } from './cell.ts';

export type Radix = 'decimal' | 'hex' | 'bits';

export interface Style {
  readonly radix?: Radix;
  /** Rounds floats to this many significant digits. */
  readonly digits?: number;
}

const ABSENCE_NAMES: Readonly<Record<Absence, string>> = {
  unset: 'uninitialized',
  undef: 'undef',
  poison: 'poison',
  optimizedOut: 'optimized away',
};

const EXPONENT_BITS: Readonly<Record<number, number>> = { 16: 5, 32: 8, 64: 11 };
/** Beyond this a vector is more likely a position than a bright colour. */
const BRIGHTEST = 16;
const MOST_SCALARS_ON_A_LINE = 16;

/** The shortest text that reads back as the same float. */
export function formatFloat(value: number, type: 'f16' | 'f32' | 'f64'): string {
  if (Object.is(value, -0)) return '-0';
  for (let digits = 1; digits <= 9 && Number.isFinite(value); digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (roundFloat(SCALARS[type], shorter) === value) return String(shorter);
  }
  return String(value);
}

export function formatScalar(cell: Cell, index: number, { radix = 'decimal', digits }: Style = {}): string {
  const [scalar, type] = [cell.scalar(index), cell.types[index]];
  if (typeof scalar === 'string') return ABSENCE_NAMES[scalar];
  if (type.class === 'bool') return String(scalar);
  if (radix === 'decimal') {
    if (type.class !== 'float') return String(scalar);
    const real = Number(scalar);
    if (digits && !Number.isInteger(real)) return String(Number(real.toPrecision(digits)));
    return formatFloat(real, type.name as 'f32');
  }
  const bits = BigInt.asUintN(type.bits, cell.bits(index));
  if (radix === 'hex') return `0x${bits.toString(16).padStart(type.bits / 4, '0')}`;
  const text = bits.toString(2).padStart(type.bits, '0');
  if (type.class !== 'float') return text.replace(/.{8}(?=.)/g, '$& ');
  const fraction = 1 + EXPONENT_BITS[type.bits];
  return `${text[0]} ${text.slice(1, fraction)} ${text.slice(fraction)}`;
}

/** On one line, cut short if it is large. */
export function formatValue(cell: Cell, style: Style = {}): string {
  if (cell.types.length === 0) return 'opaque';
  const first = cell.scalar(0);
  if (typeof first === 'string' && cell.types.every((_, at) => cell.scalar(at) === first)) return ABSENCE_NAMES[first];
  const format = (type: Type, offset: number): string => {
    if (type.kind === 'scalar') return formatScalar(cell, offset, style);
    const parts: string[] = [];
    for (let index = 0; index < partCount(type) && parts.at(-1) !== '…'; index++) {
      const start = offset + scalarOffset(type, index);
      const label = type.kind === 'struct' ? `${type.members[index].name}: ` : '';
      parts.push(start < MOST_SCALARS_ON_A_LINE ? label + format(partType(type, index), start) : '…');
    }
    const [open, close] = type.kind === 'vector' ? '()' : type.kind === 'array' ? '[]' : '{}';
    return open + parts.join(', ') + close;
  };
  return format(cell.type, 0);
}

export const isNonFinite = (scalar: Scalar | Absence): boolean =>
  typeof scalar === 'number' && !Number.isFinite(scalar);

/** Red, green and blue from 0 to 255, if the value could be a colour: three or four floats, neither negative nor huge. */
export function colorOf(cell: Cell): number[] | undefined {
  const { type } = cell;
  if (type.kind !== 'vector' || type.length < 3 || type.element.class !== 'float') return undefined;
  const channels = cell.scalars.slice(0, 3);
  if (!channels.every((channel) => typeof channel === 'number' && channel >= 0 && channel <= BRIGHTEST))
    return undefined;
  return channels.map((channel) => Math.round(Math.min(Number(channel), 1) * 255));
}
