import type { Builder } from '../../../ir/builder.ts';
import type { Value } from '../../../ir/module.ts';
import { signedOf } from '../../../ir/types.ts';
import { times } from '../collections.ts';
import { refuse } from '../refusal.ts';
import type { CastOpcode } from '../syntax/opcodes.ts';
import { type LlvmType, laneType, memberCount } from '../syntax/types.ts';
import { bitsOf, Integers } from './integers.ts';
import { leafBits, leafType } from './leaves.ts';

type Conversion = (b: Builder, x: Value, from: LlvmType, to: LlvmType) => Value;

export const integersOf = (b: Builder, type: LlvmType): Integers => new Integers(b, leafBits(laneType(type)));

const narrowing: Conversion = (b, x, _, to) => integersOf(b, to).wrap(x);
const numeric: Conversion = (b, x, _, to) => b.convert(x, leafType(to));

/** Each converts one lane. */
export const CONVERSIONS: Readonly<Record<Exclude<CastOpcode, 'bitcast'>, Conversion>> = {
  trunc: narrowing,
  ptrtoint: narrowing,
  zext: numeric,
  inttoptr: numeric,
  addrspacecast: numeric,
  uitofp: numeric,
  fptrunc: numeric,
  fpext: numeric,
  sext: (b, x, from, to) => integersOf(b, to).wrap(integersOf(b, from).signed(x)),
  sitofp: (b, x, from, to) => b.convert(integersOf(b, from).signed(x), leafType(to)),
  fptoui: (b, x, _, to) => {
    const n = integersOf(b, to);
    return n.wrap(b.convert(x, n.working));
  },
  fptosi: (b, x, _, to) => {
    const n = integersOf(b, to);
    return n.wrap(b.convert(x, signedOf(n.working)));
  },
};

/** The leaf of a type that has the low bits of an integer. */
export function fromBits(b: Builder, bits: Value, type: LlvmType): Value {
  return b.bitcast(integersOf(b, type).wrap(bits), leafType(type));
}

/** Reads the bits of one scalar or vector as another. The first lane has the lowest. */
export function reinterpret(b: Builder, leaves: readonly Value[], from: LlvmType, to: LlvmType): Value[] {
  const [source, target] = [integersOf(b, from), integersOf(b, to)];
  const count = memberCount(to) || 1;
  if (source.bits * leaves.length !== target.bits * count) refuse(`${from.text} and ${to.text} differ in size`);
  if (source.bits === target.bits) return leaves.map((leaf) => b.bitcast(leaf, leafType(laneType(to))));
  return times(count, (lane) => {
    const start = lane * target.bits;
    const pieces: Value[] = [];
    for (let index = Math.floor(start / source.bits); index * source.bits < start + target.bits; index++) {
      const shift = index * source.bits - start;
      const bits = source.unsigned(bitsOf(b, leaves[index]));
      const piece = target.unsigned(shift < 0 ? b.op('shr', bits, -shift) : bits);
      pieces.push(shift > 0 ? b.op('shl', piece, shift) : piece);
    }
    return fromBits(
      b,
      pieces.reduce((sum, piece) => b.op('or', sum, piece)),
      laneType(to),
    );
  });
}
