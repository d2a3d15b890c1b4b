/** An atomic word in WGSL has one integer type. This carries out the IR's atomics, of any 32-bit type, on such a word. */
import type { Builder } from '../../ir/builder.ts';
import { zero } from '../../ir/constants.ts';
import type { AtomicOperation, InstructionOf } from '../../ir/instructions.ts';
import type { Value } from '../../ir/module.ts';
import { I32, type ScalarType, U32 } from '../../ir/types.ts';

export type Atomic = InstructionOf<'atomic' | 'bufferAtomic'>;

const dependsOnSign = (operation: AtomicOperation): operation is 'min' | 'max' =>
  operation === 'min' || operation === 'max';

/** The word type on which most of these need no loop. */
export function atomicWordType(atomics: readonly Atomic[]): ScalarType {
  const ordered = atomics.filter(({ operation }) => dependsOnSign(operation));
  return (ordered.length ? ordered : atomics).every(({ type }) => type === I32) ? I32 : U32;
}

/** `place` is the operands that say where the word is, and `given` the value and any comparand. */
export function atomicOnWord(b: Builder, atomic: Atomic, word: ScalarType, place: Value[], given: Value[]): Value {
  const { op, type, operation } = atomic;
  const apply = (applied: AtomicOperation, ...values: Value[]): Value => {
    const operands = [...place, ...values.map((value) => b.bitcast(value, word))];
    return b.bitcast(b.emit(op, word, operands, { operation: applied }), type);
  };
  if (type === word || !dependsOnSign(operation)) return apply(operation, ...given);

  const expected = b.variable('expected', type, zero(type));
  b.loop((label) => {
    const guess = b.load(expected);
    const found = apply('compareExchange', b.op(operation, guess, given[0]), guess);
    b.if(b.op('eq', found, guess), () => b.break(label));
    b.store(expected, found);
  });
  return b.load(expected);
}
