/**
 * Without `shader-f16`, keeps each half as the f32 of the same value, and rounds after each operation. An f32 has more
 * than twice the bits, so rounding twice gives the same sum, product, quotient and root as rounding once.
 */
import type { Builder } from '../../../ir/builder.ts';
import { constant, u32 } from '../../../ir/constants.ts';
import type { Op } from '../../../ir/instructions.ts';
import type { Shader, Value } from '../../../ir/module.ts';
import { isPure } from '../../../ir/operations/table.ts';
import { rewriteShader } from '../../../ir/rewrite.ts';
import { F16, F32, scalarOf, U32, vectorOf, widthOf } from '../../../ir/types.ts';
import { eachComponent, routine } from '../routine.ts';
import { retype } from './retype.ts';
import { computeWithSpecialValues } from './special-values.ts';

/** Of f32 bits. */
const SIGN = 0x8000_0000;
const INFINITY = 0x7f80_0000;
const QUIET = 0x0040_0000;
const LEAST_NORMAL_HALF = 0x3880_0000;
const BEYOND_HALVES = 0x4780_0000;
/** The fraction bits that an f32 has and a half lacks. */
const EXTRA_BITS = 13;
const EXTRA_MASK = (1 << EXTRA_BITS) - 1;
/** The difference between the two biases, where an f32 keeps its exponent. */
const REBIAS = (127 - 15) << 23;
const DENORMALS_IN_ONE = 2 ** 24;

function split(b: Builder, x: Value): { sign: Value; magnitude: Value; inDenormals: Value } {
  const bits = b.bitcast(x, U32);
  const magnitude = b.op('and', bits, ~SIGN);
  return {
    sign: b.op('and', bits, SIGN),
    magnitude,
    inDenormals: b.op('mul', b.bitcast(magnitude, F32), DENORMALS_IN_ONE),
  };
}

const fromDenormals = (b: Builder, count: Value): Value => b.bitcast(b.op('mul', count, 1 / DENORMALS_IN_ONE), U32);

/** WGSL lets `pack2x16float` and `quantizeToF16` round either way, flush denormals and give anything on overflow. */
const roundToHalf = routine('round_to_f16', { x: F32 }, F32, (b, x) => {
  const { sign, magnitude, inDenormals } = split(b, x);
  const isOdd = b.op('and', b.op('shr', magnitude, EXTRA_BITS), 1);
  const nudged = b.op('add', magnitude, b.op('add', isOdd, EXTRA_MASK >> 1));
  const special = b.select(b.op('gt', magnitude, INFINITY), b.op('or', magnitude, QUIET), u32(INFINITY));
  const large = b.op('and', b.select(b.op('lt', nudged, BEYOND_HALVES), nudged, special), ~EXTRA_MASK);
  const small = fromDenormals(b, b.op('round', inDenormals));
  return b.bitcast(b.op('or', sign, b.select(b.op('lt', magnitude, LEAST_NORMAL_HALF), small, large)), F32);
});

const toBits = routine('f16_to_bits', { x: F32 }, U32, (b, x) => {
  const { sign, magnitude, inDenormals } = split(b, x);
  const rebias = b.select(b.op('lt', magnitude, INFINITY), u32(REBIAS), u32(2 * REBIAS));
  const large = b.op('shr', b.op('sub', magnitude, rebias), EXTRA_BITS);
  const unsigned = b.select(b.op('lt', magnitude, LEAST_NORMAL_HALF), b.convert(inDenormals, U32), large);
  return b.op('or', b.op('shr', sign, 16), unsigned);
});

const fromBits = routine('f16_from_bits', { bits: U32 }, F32, (b, bits) => {
  const magnitude = b.op('and', bits, 0x7fff);
  const normal = b.op('add', b.op('shl', magnitude, EXTRA_BITS), REBIAS);
  const large = b.select(b.op('lt', normal, BEYOND_HALVES), normal, b.op('add', normal, REBIAS));
  const unsigned = b.select(b.op('lt', normal, LEAST_NORMAL_HALF), fromDenormals(b, b.convert(magnitude, F32)), large);
  return b.bitcast(b.op('or', b.op('and', b.op('shl', bits, 16), SIGN), unsigned), F32);
});

const EXACT: ReadonlySet<Op> = new Set(['neg', 'abs', 'min', 'max', 'floor', 'ceil', 'trunc', 'round']);

export function lowerHalves(shader: Shader): void {
  retype(shader, {
    types: { f16: F32 },
    encode: (value) => value,
    compute: (b, original, operands, _, to) => {
      const [x] = operands;
      if (original.op === 'bitcast') return to === F16 ? fromBits(b, b.convert(x, U32)) : b.convert(toBits(b, x), to);
      const result = isPure(original)
        ? computeWithSpecialValues(b, original.op, operands)
        : b.convert(x, to === F16 ? F32 : to);
      return to === F16 && !EXACT.has(original.op) ? roundToHalf(b, result) : result;
    },
  });
}

/** With `shader-f16` halves stay, but WGSL has no 16-bit integer to cast one to: it casts two halves to a word. */
export function pairHalfBitcasts(shader: Shader): void {
  const pair = vectorOf(F16, 2);
  rewriteShader(shader, ({ op, type, operands }, b) => {
    if (op !== 'bitcast' || ![type, operands[0].type].some((side) => scalarOf(side) === F16)) return undefined;
    return eachComponent(b, widthOf(type), operands, (_, x) =>
      x.type === F16
        ? b.convert(b.bitcast(b.vector([x, constant(F16, 0)]), U32), type)
        : b.extract(b.bitcast(b.convert(x, U32), pair), 0),
    );
  });
}
