/** Turns each conversion that has a float on one side and 64 bits on either into exact integer arithmetic. */
import type { Builder } from '../../../ir/builder.ts';
import { bool, constant } from '../../../ir/constants.ts';
import type { Shader, Value } from '../../../ir/module.ts';
import { rewriteShader } from '../../../ir/rewrite.ts';
import { integerRange } from '../../../ir/scalars.ts';
import { BOOL, type ScalarType, scalarOf, U64, unsignedOf } from '../../../ir/types.ts';
import { adoptRoutines, family, loopOverComponents, routine } from '../routine.ts';
import { formatOf, packer, u64, unpack, withSign } from './float-fields.ts';

export function softenConversions(shader: Shader): void {
  let isUsed = false;
  rewriteShader(shader, ({ op, type, operands: [value] }, b) => {
    if (op !== 'convert') return undefined;
    const [from, to] = [scalarOf(value.type), scalarOf(type)];
    if ((from.bits < 64 && to.bits < 64) || (from.class !== 'float' && to.class !== 'float')) return undefined;
    if (to === BOOL) return b.op('ne', value, 0);
    if (from === BOOL) return b.select(value, constant(type, 1), constant(type, 0));
    isUsed = true;
    return loopOverComponents(b, type, [value], converter(from, to));
  });
  if (isUsed) adoptRoutines(shader);
}

const converter = family((from: ScalarType, to: ScalarType) =>
  routine(`${from.name}_to_${to.name}`, { x: from }, to, (b, x) => {
    const convert = from.class !== 'float' ? integerToFloat : to.class === 'float' ? floatToFloat : floatToInteger;
    const bits = b.convert(from.class === 'float' ? b.bitcast(x, unsignedOf(from)) : x, U64);
    return b.bitcast(b.convert(convert(b, bits, from, to), unsignedOf(to)), to);
  }),
);

function integerToFloat(b: Builder, bits: Value, from: ScalarType, to: ScalarType): Value {
  const negative = from.class === 'sint' ? b.op('ge', bits, u64(1n << 63n)) : bool(false);
  return packer(to)(b, negative, b.select(negative, b.op('neg', bits), bits), 0);
}

function floatToFloat(b: Builder, bits: Value, from: ScalarType, to: ScalarType): Value {
  const [source, target] = [formatOf(from), formatOf(to)];
  const { negative, magnitude, significand, exponent } = unpack(b, source, bits);
  const payload = b.op('shr', b.op('shl', magnitude, 64 - source.fractionBits), 64 - target.fractionBits);
  const special = b.select(b.op('eq', magnitude, source.infinity), target.infinity, b.op('or', target.nan, payload));
  const finite = packer(to)(b, negative, significand, exponent);
  return b.select(b.op('lt', magnitude, source.infinity), finite, withSign(b, target, negative, special));
}

function floatToInteger(b: Builder, bits: Value, from: ScalarType, to: ScalarType): Value {
  const format = formatOf(from);
  const { negative, magnitude, significand, exponent } = unpack(b, format, bits);
  const { lowest, highest } = integerRange(to);
  const limit = b.select(negative, u64(-lowest), u64(highest));
  const truncated = b.op('min', b.op('shr', significand, b.convert(b.op('neg', exponent), U64)), limit);
  const isHuge = b.op('or', b.op('gt', exponent, 0), b.op('eq', magnitude, format.infinity));
  const size = b.select(isHuge, limit, truncated);
  const isZero = b.op('or', b.op('le', exponent, -64), b.op('gt', magnitude, format.infinity));
  return b.select(isZero, u64(0), b.select(negative, b.op('neg', size), size));
}
