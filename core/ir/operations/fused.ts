import { scalarToBits } from '../scalars.ts';
import { F64 } from '../types.ts';

const FRACTION_BITS = 52;
const LOWEST_EXPONENT = -1074;

/** `significand * 2 ** exponent`, exactly. */
interface Exact {
  readonly significand: bigint;
  readonly exponent: number;
}

/** `a * b + c` rounded once, which JavaScript has no operator for. */
export function fusedMultiplyAdd(a: number, b: number, c: number): number {
  if (!Number.isFinite(a) || !Number.isFinite(b) || a === 0 || b === 0) return a * b + c;
  if (!Number.isFinite(c)) return c;
  const [x, y, z] = [exact(a), exact(b), exact(c)];
  const exponent = Math.min(x.exponent + y.exponent, z.exponent);
  const product = (x.significand * y.significand) << BigInt(x.exponent + y.exponent - exponent);
  return nearest({ significand: product + (z.significand << BigInt(z.exponent - exponent)), exponent });
}

function exact(value: number): Exact {
  const bits = scalarToBits(F64, Math.abs(value));
  const biased = Number(bits >> BigInt(FRACTION_BITS));
  const magnitude = BigInt.asUintN(FRACTION_BITS, bits) | (biased ? 1n << BigInt(FRACTION_BITS) : 0n);
  return { significand: value < 0 ? -magnitude : magnitude, exponent: Math.max(biased, 1) - 1 + LOWEST_EXPONENT };
}

function nearest({ significand, exponent }: Exact): number {
  if (significand < 0n) return -nearest({ significand: -significand, exponent });
  if (significand === 0n) return 0;
  const dropped = Math.max(significand.toString(2).length - FRACTION_BITS - 1, LOWEST_EXPONENT - exponent, 0);
  const kept = significand >> BigInt(dropped);
  const twiceRest = (significand - (kept << BigInt(dropped))) << 1n;
  const unit = 1n << BigInt(dropped);
  const roundsUp = twiceRest > unit || (twiceRest === unit && (kept & 1n) === 1n);
  return Number(roundsUp ? kept + 1n : kept) * 2 ** (exponent + dropped);
}
