/**
 * 64-bit atomics from 32-bit ones.
 *
 * Where a shader only accumulates, always by the same operation and never looking at the old value, the two words are
 * updated apart. Otherwise the low word doubles as a lock: a thread swaps `LOCKED` into it, updates the high word, and
 * swaps the new low word in. Nobody waits for ever: a thread that has waited too long concludes that `LOCKED` is what
 * the word really holds.
 */
import type { Builder } from '../../../ir/builder.ts';
import { u32, zero } from '../../../ir/constants.ts';
import type { AtomicOperation, Instruction, InstructionOf, Op } from '../../../ir/instructions.ts';
import type { Shader, Value } from '../../../ir/module.ts';
import { offsetBy } from '../../../ir/recipes/buffers.ts';
import { BOOL, I32, type ScalarType, scalarOf, U32, VOID } from '../../../ir/types.ts';
import { walkShader } from '../../../ir/walk.ts';
import { high, low, PAIR } from './pairs.ts';
import type { Interceptor } from './retype.ts';

export const LOCKED = 0xd3a5_c97b;
const MOST_TRIES = 1 << 22;
const [LOW, HIGH] = [0, 1];

type Atomic = InstructionOf<'atomic' | 'bufferAtomic'>;
/** Applies an operation to one word, and gives its old value. */
type WordAtomic = (word: number, operation: AtomicOperation, value: Value) => Value;
type PairArithmetic = (b: Builder, op: Op, type: ScalarType, operands: readonly Value[]) => Value;

function isWideAtomic(instruction: Instruction): instruction is Atomic {
  const { op, type } = instruction;
  return (op === 'atomic' || op === 'bufferAtomic') && scalarOf(type).bits === 64;
}

/** The atomics that, with all others that might touch the same memory, make up a plain accumulation. */
function findAccumulations(shader: Shader): ReadonlySet<Instruction> {
  const atomics: Atomic[] = [];
  const used = new Set<Value>();
  walkShader(shader, (instruction) => {
    if (isWideAtomic(instruction)) atomics.push(instruction);
    for (const operand of instruction.operands)
      if (operand.kind === 'instruction' && 'operation' in operand) used.add(operand);
  });
  const groups = [true, false].map((isShared) => atomics.filter(({ op }) => (op === 'atomic') === isShared));
  const accumulates = (group: readonly Atomic[]): boolean =>
    group.every((each) => !used.has(each) && each.operation === group[0].operation && each.type === group[0].type);
  return new Set(groups.filter(accumulates).flat());
}

function wordsOf(b: Builder, op: Atomic['op'], [base, place]: readonly Value[]): WordAtomic {
  return (word, operation, value) => {
    if (op === 'atomic') return b.emit(op, U32, [b.access(base, word), value], { operation });
    return b.emit(op, U32, [base, offsetBy(b, place, 4 * word), value], { operation });
  };
}

function updateLocked(b: Builder, atomic: WordAtomic, update: (old: Value) => Value): Value {
  const old = b.variable('old', PAIR);
  const tries = b.variable('tries', U32);
  const isDone = b.variable('isDone', BOOL);
  const attempt = (): void => {
    const lowWord = atomic(LOW, 'exchange', u32(LOCKED));
    const givesUp = b.op('ge', b.load(tries), MOST_TRIES);
    b.if(b.op('or', b.op('ne', lowWord, LOCKED), givesUp), () => {
      const before = b.vector([lowWord, atomic(HIGH, 'or', u32(0))]);
      const after = update(before);
      b.store(old, before);
      // WGSL's atomics are unordered. This is zero, but makes the release wait for the high word.
      const landed = b.op('xor', atomic(HIGH, 'exchange', high(b, after)), high(b, before));
      const released = atomic(LOW, 'exchange', b.op('xor', low(b, after), landed));
      // This is true. A driver that could see so might move the update out of the loop, behind lanes that wait for it.
      b.store(isDone, b.op('or', b.op('ne', released, ~LOCKED), givesUp));
    });
  };
  b.loop(attempt, () => {
    b.store(tries, b.op('add', b.load(tries), 1));
    b.emit('breakIf', VOID, [b.load(isDone)]);
  });
  return b.load(old);
}

export function wideAtomicLowering(shader: Shader, compute: PairArithmetic): Interceptor {
  const accumulations = findAccumulations(shader);
  return (b, original, operands) => {
    if (!isWideAtomic(original)) return undefined;
    const { op, operation } = original;
    const type = scalarOf(original.type);
    const atomic = wordsOf(b, op, operands);
    const [value, comparand] = operands.slice(op === 'atomic' ? 1 : 2);
    const update = (old: Value): Value => {
      if (operation === 'exchange') return value;
      if (operation === 'compareExchange') return b.select(compute(b, 'eq', type, [old, comparand]), value, old);
      return compute(b, operation, type, [old, value]);
    };
    if (!accumulations.has(original) || operation === 'exchange' || operation === 'compareExchange') {
      return updateLocked(b, atomic, update);
    }
    if (operation === 'min' || operation === 'max') {
      // The high word moves only one way, so a value that loses there has lost for good, and needs no lock.
      const words = [high(b, value), atomic(HIGH, 'or', u32(0))].map((word) =>
        b.bitcast(word, type.class === 'sint' ? I32 : U32),
      );
      b.if(b.op(operation === 'min' ? 'le' : 'ge', ...words), () => updateLocked(b, atomic, update));
    } else {
      const before = atomic(LOW, operation, low(b, value));
      const carry = operation === 'add' ? b.convert(b.op('gt', before, b.op('not', low(b, value))), U32) : undefined;
      atomic(HIGH, operation, carry ? b.op('add', high(b, value), carry) : high(b, value));
    }
    return zero(PAIR);
  };
}
