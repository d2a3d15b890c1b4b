/**
 * How values lie in 32-bit words. A boolean is 0 or 1, a 16-bit scalar is its bits with zeros above, a 64-bit scalar
 * is two words with the low one first, and a handle is an index into the `HandleTable`. Moves therefore keep every bit.
 */
import type { ConstantData } from '../../ir/module.ts';
import { readScalar, type Scalar, writeScalar } from '../../ir/scalars.ts';
import { partCount, partType, type ScalarType, type Type } from '../../ir/types.ts';
import type { Row } from './program.ts';

const scratch = new DataView(new ArrayBuffer(8));

export function wordCount(type: Type): number {
  if (type.kind === 'scalar') return type.bits === 64 ? 2 : 1;
  return type.kind === 'handle' ? 1 : wordOffset(type, partCount(type));
}

/** How many words come before part `index`. */
export function wordOffset(type: Type, index: number): number {
  if (type.kind !== 'struct') return index && index * wordCount(partType(type, 0));
  return type.members.slice(0, index).reduce((sum, member) => sum + wordCount(member.type), 0);
}

/** The words of part `index`, from those of the whole. */
export function partWords<Word>(words: readonly Word[], type: Type, index: number): Word[] {
  const first = wordOffset(type, index);
  return words.slice(first, first + wordCount(partType(type, index)));
}

export function chunks<Word>(words: readonly Word[], size: number): Word[][] {
  return Array.from({ length: words.length / size }, (_, index) => words.slice(index * size, (index + 1) * size));
}

function encode(type: ScalarType, value: Scalar): void {
  scratch.setInt32(0, 0);
  // JavaScript does not say which NaN it writes. Ours is always the positive quiet one.
  writeScalar(scratch, 0, type, Number.isNaN(value) ? Number.NaN : value);
}

export function constantWords(type: Type, data: ConstantData): number[] {
  if (type.kind === 'handle') return [0];
  if (typeof data === 'object') return data.flatMap((part, index) => constantWords(partType(type, index), part));
  encode(type as ScalarType, data);
  return [scratch.getInt32(0, true), scratch.getInt32(4, true)].slice(0, wordCount(type));
}

export type ScalarReader = (lane: number) => Scalar;
export type ScalarWriter = (lane: number, value: Scalar) => void;

export function scalarReader(type: ScalarType, [low, high = low]: readonly Row[]): ScalarReader {
  if (type.bits === 32) {
    const view = low[type.name as keyof Row];
    return (lane) => view[lane];
  }
  return (lane) => {
    scratch.setInt32(0, low.i32[lane], true);
    scratch.setInt32(4, high.i32[lane], true);
    return readScalar(scratch, 0, type);
  };
}

export function scalarWriter(type: ScalarType, [low, high]: readonly Row[]): ScalarWriter {
  if (type.bits === 32) {
    const view = low[type.name as keyof Row];
    return (lane, value) => {
      view[lane] = value as number;
    };
  }
  return (lane, value) => {
    encode(type, value);
    low.i32[lane] = scratch.getInt32(0, true);
    if (high) high.i32[lane] = scratch.getInt32(4, true);
  };
}

export function componentReaders(type: ScalarType, rows: readonly Row[]): ScalarReader[] {
  return chunks(rows, wordCount(type)).map((words) => scalarReader(type, words));
}

export function componentWriters(type: ScalarType, rows: readonly Row[]): ScalarWriter[] {
  return chunks(rows, wordCount(type)).map((words) => scalarWriter(type, words));
}
