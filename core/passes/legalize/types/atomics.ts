/** What the emulations of 16- and 64-bit atomics share. */
import type { Builder } from '../../../ir/builder.ts';
import type { AtomicOperation } from '../../../ir/instructions.ts';
import type { Value } from '../../../ir/module.ts';
import type { Type } from '../../../ir/types.ts';

/** What an atomic operation leaves in memory. */
export function combine(
  b: Builder,
  operation: AtomicOperation,
  old: Value,
  [value, comparand]: readonly Value[],
): Value {
  if (operation === 'exchange') return value;
  return operation === 'compareExchange'
    ? b.select(b.op('eq', old, comparand), value, old)
    : b.op(operation, old, value);
}

/** Applies `update` by compare-and-exchange, and gives the old value. A try fails only if another thread's succeeded. */
export function updateAtomically(
  b: Builder,
  type: Type,
  compareExchange: (next: Value, expected: Value) => Value,
  update: (old: Value) => Value,
): Value {
  const guess = b.variable('guess', type);
  b.loop((label) => {
    const expected = b.load(guess);
    const found = compareExchange(update(expected), expected);
    b.if(b.op('eq', found, expected), () => b.break(label));
    b.store(guess, found);
  });
  return b.load(guess);
}
