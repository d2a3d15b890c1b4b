/**
 * Loops for the common 32-bit operations. Each is written out because JavaScript engines optimize a function once for
 * all its closures: one loop that took the arithmetic as a callback would make a real call for every lane.
 *
 * They are only a faster way to what the operation table says, and a test holds them to it.
 */
import type { PureOp } from '../../../ir/operations/table.ts';
import type { ScalarName, ScalarType } from '../../../ir/types.ts';
import type { LoopMaker } from '../program.ts';
import { FLOAT_LOOPS } from './floats.ts';
import { SIGNED_LOOPS, UNSIGNED_LOOPS, WORD_LOOPS } from './integers.ts';
import { CONVERSIONS } from './words.ts';

export type Loops = Partial<Record<PureOp, LoopMaker>>;

export const FAST_LOOPS: Partial<Record<ScalarName, Loops>> = {
  bool: WORD_LOOPS,
  i32: { ...WORD_LOOPS, ...SIGNED_LOOPS },
  u32: { ...WORD_LOOPS, ...UNSIGNED_LOOPS },
  f32: FLOAT_LOOPS,
};

export function fastConversion(from: ScalarType, to: ScalarType): LoopMaker | undefined {
  const conversions: Record<string, LoopMaker> = CONVERSIONS;
  return conversions[`${from.class === 'bool' ? 'i32' : from.name} ${to.name}`];
}
