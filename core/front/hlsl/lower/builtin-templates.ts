/** Checks the arguments of `vector`, `matrix` and the built-in class templates. */
import { errorAt } from '../../../ir/diagnostics.ts';
import * as ir from '../../../ir/types.ts';
import { checkLimit } from '../limits.ts';
import type { Identifier } from '../syntax/ast.ts';
import { OBJECT_CLASSES, objectOf, texelScalar } from '../types/objects.ts';
import {
  arrayOf,
  FLOAT,
  type HlslType,
  holdsObjects,
  isUnsized,
  leafCount,
  matrixOf,
  type TemplateValue,
  vectorOf,
} from '../types/types.ts';

function numericTemplate({ text, range }: Identifier, [element = FLOAT, ...sizes]: readonly TemplateValue[]): HlslType {
  if (element.kind !== 'scalar') throw errorAt(range, `the components of a ${text} must be scalars`);
  if (sizes.length > (text === 'vector' ? 1 : 2)) throw errorAt(range, `too many template arguments for '${text}'`);
  const [rows = 4, columns = 4] = sizes.map((size) => {
    if (size.kind === 'value' && size.value >= 1n && size.value <= 4n) return Number(size.value);
    throw errorAt(range, `the size of a ${text} must be from 1 to 4`);
  });
  return text === 'vector' ? vectorOf(element, rows) : matrixOf(element, rows, columns);
}

function fitsTexel(element: HlslType): boolean {
  const count = leafCount(element);
  return count > 0 && count * (texelScalar(element) === ir.F64 ? 2 : 1) <= 4;
}

export function instantiateBuiltin(name: Identifier, values: readonly TemplateValue[]): HlslType {
  const { text, range } = name;
  if (text === 'vector' || text === 'matrix') return numericTemplate(name, values);
  const { takes } = OBJECT_CLASSES.get(text) ?? { takes: 'patch' };
  const [first, second] = values;
  if (takes === 'texel' && !first) return objectOf(text);
  if (takes === 'flags') {
    if (first?.kind !== 'value') throw errorAt(range, `${text} needs its ray flags, as in ${text}<RAY_FLAG_NONE>`);
    return objectOf(text, values);
  }
  if (!first || first.kind === 'value') throw errorAt(range, `${text} needs an element type, as in ${text}<float4>`);
  if (holdsObjects(first) || first.ir === ir.VOID || isUnsized(first) || (first.kind === 'struct' && !first.complete)) {
    throw errorAt(range, `'${first.name}' cannot be the element of a ${text}`);
  }
  if (takes === 'texel' && !fitsTexel(first)) {
    throw errorAt(range, `the element of a ${text} must fit in four channels, which '${first.name}' does not`);
  }
  if (takes !== 'patch') return objectOf(text, values);
  if (second?.kind !== 'value' || second.value < 1n) throw errorAt(range, `${text} needs a number of control points`);
  checkLimit('typeSize', Number(second.value), range);
  return arrayOf(first, Number(second.value));
}
