/** The storage behind each segment, which is words, and the bytes that are made of them. */
import type { Builder } from '../../../ir/builder.ts';
import { u32 } from '../../../ir/constants.ts';
import type { AtomicOperation } from '../../../ir/instructions.ts';
import type { Global, Resource, Value } from '../../../ir/module.ts';
import { offsetBy } from '../../../ir/recipes/buffers.ts';
import { U32 } from '../../../ir/types.ts';

/** Runs an atomic operation on one location, and gives the old value. */
export type Cell = (operation: AtomicOperation, value: Value, comparand?: Value) => Value;

/** Offsets are in bytes, and multiples of four. */
export interface Region {
  readonly kind: 'own' | 'workgroup' | 'buffer';
  load(b: Builder, offset: Value): Value;
  store(b: Builder, offset: Value, word: Value): void;
  cell(b: Builder, offset: Value): Cell;
}

const withComparand = (value: Value, comparand?: Value): Value[] => (comparand ? [value, comparand] : [value]);

export function variableCell(b: Builder, pointer: Value): Cell {
  return (operation, value, comparand) =>
    b.emit('atomic', value.type, [pointer, ...withComparand(value, comparand)], { operation });
}

export function arrayRegion(words: Global): Region {
  const wordAt = (b: Builder, offset: Value) => b.access(words, b.op('shr', offset, 2));
  return {
    kind: words.type.space === 'workgroup' ? 'workgroup' : 'own',
    load: (b, offset) => b.load(wordAt(b, offset)),
    store: (b, offset, word) => b.store(wordAt(b, offset), word),
    cell: (b, offset) => variableCell(b, wordAt(b, offset)),
  };
}

export function bufferRegion(resource: Resource): Region {
  return {
    kind: 'buffer',
    load: (b, offset) => b.bufferLoad(U32, b.resource(resource), offset),
    store: (b, offset, word) => b.bufferStore(b.resource(resource), offset, word),
    cell: (b, offset) => (operation, value, comparand) =>
      b.emit('bufferAtomic', value.type, [b.resource(resource), offset, ...withComparand(value, comparand)], {
        operation,
      }),
  };
}

/** One to four bytes of a region. */
export interface Span {
  readonly region: Region;
  readonly offset: Value;
  readonly bytes: number;
  readonly align: number;
}

/** The word that a byte is in, and the byte's first bit within it. */
export function wordOf(b: Builder, offset: Value): { word: Value; shift: Value } {
  return { word: b.op('and', offset, ~3), shift: b.op('shl', b.op('and', offset, 3), 3) };
}

/** The word of the span's last byte, which is never out of bounds if the span is not. */
const lastWord = (b: Builder, { offset, bytes }: Span): Value => b.op('and', offsetBy(b, offset, bytes - 1), ~3);

/** Shifts by 32 less `shift`, in two goes because a shift by 32 would do nothing. */
const shiftByRest = (b: Builder, op: 'shl' | 'shr', value: Value, shift: Value): Value =>
  b.op(op, b.op(op, value, 1), b.op('sub', 31, shift));

/** The bits above the span's own are arbitrary. */
export function loadSpan(b: Builder, span: Span): Value {
  const { region, offset, bytes, align } = span;
  if (align >= 4) return region.load(b, offset);
  const { word, shift } = wordOf(b, offset);
  const low = b.op('shr', region.load(b, word), shift);
  return bytes <= align ? low : b.op('or', low, shiftByRest(b, 'shl', region.load(b, lastWord(b, span)), shift));
}

export function storeSpan(b: Builder, span: Span, bits: Value): void {
  const { region, offset, bytes, align } = span;
  if (align >= 4 && bytes === 4) {
    region.store(b, offset, bits);
    return;
  }
  const merge = (at: Value, value: Value, mask: Value): void => {
    const [kept, changed] = [b.op('not', mask), b.op('and', value, mask)];
    if (region.kind === 'workgroup') {
      // Another thread may be writing the word's other bytes.
      region.cell(b, at)('and', kept);
      region.cell(b, at)('or', changed);
    } else region.store(b, at, b.op('or', b.op('and', region.load(b, at), kept), changed));
  };
  const { word, shift } = wordOf(b, offset);
  const mask = u32(2 ** (bytes * 8) - 1);
  merge(word, b.op('shl', bits, shift), b.op('shl', mask, shift));
  if (bytes > align) merge(lastWord(b, span), shiftByRest(b, 'shr', bits, shift), shiftByRest(b, 'shr', mask, shift));
}
