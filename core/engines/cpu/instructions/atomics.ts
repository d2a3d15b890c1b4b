import type { AtomicOperation } from '../../../ir/instructions.ts';
import { type Evaluator, evaluatorOf } from '../../../ir/operations/table.ts';
import type { ScalarType } from '../../../ir/types.ts';
import type { Row } from '../program.ts';
import { scalarReader } from '../words.ts';

export const ATOMIC_COST = 8;

/** Does a lane's atomic operation on the words at `index`, or gives it zero if they are out of bounds. */
export type AtomicUpdate = (cells: Int32Array, index: number, lane: number) => void;

type Combine = (old: number, value: number, bias: number) => number;

/** `bias` flips the top bit of unsigned words, so that they compare as signed ones do. */
const COMBINATIONS = {
  add: (old, value) => old + value,
  and: (old, value) => old & value,
  or: (old, value) => old | value,
  xor: (old, value) => old ^ value,
  min: (old, value, bias) => ((value ^ bias) < (old ^ bias) ? value : old),
  max: (old, value, bias) => ((value ^ bias) > (old ^ bias) ? value : old),
} satisfies Record<Exclude<AtomicOperation, 'exchange' | 'compareExchange'>, Combine>;

/** `operands` holds the value, then the comparand if there is one. */
export function atomicUpdate(operation: AtomicOperation, type: ScalarType, olds: Row[], operands: Row[]): AtomicUpdate {
  const replace = replacement(operation, type, olds, operands);
  return (cells, index, lane) => {
    const inBounds = index >= 0 && index + olds.length <= cells.length;
    for (let word = 0; word < olds.length; word++) olds[word].i32[lane] = inBounds ? cells[index + word] : 0;
    if (inBounds) replace(cells, index, lane);
  };
}

function replacement(operation: AtomicOperation, type: ScalarType, olds: Row[], operands: Row[]): AtomicUpdate {
  if (operation === 'exchange' || operation === 'compareExchange') {
    const comparand = operands.slice(olds.length);
    return (cells, index, lane) => {
      if (comparand.some((row, word) => row.i32[lane] !== cells[index + word])) return;
      for (let word = 0; word < olds.length; word++) cells[index + word] = operands[word].i32[lane];
    };
  }
  if (type.bits === 32) {
    const combine: Combine = COMBINATIONS[operation];
    const bias = type.class === 'uint' ? 1 << 31 : 0;
    const values = operands[0].i32;
    return (cells, index, lane) => {
      cells[index] = combine(cells[index], values[lane], bias);
    };
  }
  const evaluate = evaluatorOf(operation, type, type) as Evaluator;
  const [old, value] = [olds, operands].map((rows) => scalarReader(type, rows));
  return (cells, index, lane) => {
    const combined = BigInt(evaluate(old(lane), value(lane), 0));
    cells[index] = Number(BigInt.asIntN(32, combined));
    cells[index + 1] = Number(BigInt.asIntN(32, combined >> 32n));
  };
}
