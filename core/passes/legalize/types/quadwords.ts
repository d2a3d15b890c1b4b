/** The little 128-bit arithmetic that exact products of doubles need. */
import type { Builder } from '../../../ir/builder.ts';
import type { Value } from '../../../ir/module.ts';
import { U64 } from '../../../ir/types.ts';
import { sticky, u64 } from './float-fields.ts';

/** Two u64. */
export interface Quadword {
  readonly high: Value;
  readonly low: Value;
}

export function multiplyWide(b: Builder, x: Value, y: Value): Quadword {
  const lower = (value: Value): Value => b.op('and', value, 0xffff_ffff);
  const upper = (value: Value): Value => b.op('shr', value, 32);
  const bottom = b.op('mul', lower(x), lower(y));
  const first = b.op('add', b.op('mul', upper(x), lower(y)), upper(bottom));
  const second = b.op('add', b.op('mul', lower(x), upper(y)), lower(first));
  return {
    high: b.op('add', b.op('mul', upper(x), upper(y)), b.op('add', upper(first), upper(second))),
    low: b.op('or', b.op('shl', second, 32), lower(bottom)),
  };
}

export function addQuads(b: Builder, x: Quadword, y: Quadword): Quadword {
  const low = b.op('add', x.low, y.low);
  return { high: b.op('add', b.op('add', x.high, y.high), b.convert(b.op('lt', low, x.low), U64)), low };
}

export function negateQuadIf(b: Builder, condition: Value, { high, low }: Quadword): Quadword {
  const ones = b.select(condition, u64(-1), u64(0));
  const flipped = { high: b.op('xor', high, ones), low: b.op('xor', low, ones) };
  return addQuads(b, flipped, { high: u64(0), low: b.convert(condition, U64) });
}

/** The amount is an i32 that is not negative, but may be any size. */
export function shiftQuadRightSticky(b: Builder, x: Quadword, amount: Value): Quadword {
  const isFar = b.op('ge', amount, 64);
  const high = b.select(isFar, u64(0), x.high);
  const low = b.select(isFar, sticky(b, x.high, x.low), x.low);
  const by = b.convert(b.op('min', amount, 127), U64);
  // In two steps, because a shift by 64 would shift by nothing.
  const fallen = (word: Value): Value => b.op('shl', b.op('shl', word, 1), b.op('not', by));
  return { high: b.op('shr', high, by), low: sticky(b, b.op('or', b.op('shr', low, by), fallen(high)), fallen(low)) };
}
