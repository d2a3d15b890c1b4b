/** Any value as a run of u32 words, which is how passes keep values in their own buffers. */
import type { Builder } from '../builder.ts';
import type { Value } from '../module.ts';
import { BOOL, type ScalarType, scalarOf, scalarTypes, type Type, U16, U32, vectorOf } from '../types.ts';

/** A 64-bit scalar takes two words, low first. Any other takes one, with its bits zero-extended. */
export function wordsInScalar(type: ScalarType): number {
  return type.bits === 64 ? 2 : 1;
}

export function wordCount(type: Type): number {
  return scalarTypes(type).reduce((sum, scalar) => sum + wordsInScalar(scalar), 0);
}

export function toWords(b: Builder, value: Value): Value[] {
  return b.scalars(value).flatMap((scalar) => {
    const type = scalarOf(scalar.type);
    if (type === BOOL) return b.convert(scalar, U32);
    if (type.bits === 16) return b.convert(b.bitcast(scalar, U16), U32);
    return b.parts(b.bitcast(scalar, vectorOf(U32, wordsInScalar(type))));
  });
}

/** The inverse of `toWords`. `word` is asked for each index in turn. */
export function fromWords(b: Builder, type: Type, word: (index: number) => Value): Value {
  let next = 0;
  return b.assemble(type, (scalar) => {
    if (scalar === BOOL) return b.convert(word(next++), BOOL);
    const { bits } = scalarOf(scalar);
    if (bits === 16) return b.bitcast(b.convert(word(next++), U16), scalar);
    return b.bitcast(bits === 64 ? b.vector([word(next++), word(next++)]) : word(next++), scalar);
  });
}

export function storeWords(b: Builder, buffer: Value, offset: Value, words: readonly Value[]): void {
  for (let first = 0; first < words.length; first += 4) {
    b.bufferStore(buffer, first ? b.op('add', offset, first * 4) : offset, b.vector(words.slice(first, first + 4)));
  }
}

export function loadWords(b: Builder, type: Type, buffer: Value, offset: Value): Value {
  return fromWords(b, type, (index) => b.bufferLoad(U32, buffer, index ? b.op('add', offset, index * 4) : offset));
}
