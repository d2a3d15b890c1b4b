/** Value constructors, conversions and `bitcast`. */
import type { Builder } from '../../ir/builder.ts';
import { zero } from '../../ir/constants.ts';
import type { Value } from '../../ir/module.ts';
import { integerRange } from '../../ir/scalars.ts';
import { isInteger } from '../../ir/types.ts';
import type { Context } from './context.ts';
import {
  type Argument,
  checkRepresentable,
  coerce,
  computed,
  concretize,
  convertParts,
  knownComponents,
  phaseOf,
  type Rvalue,
  requireConstructible,
  rvalue,
} from './operands.ts';
import { SHAPES } from './predeclared.ts';
import type { Call } from './syntax/ast.ts';
import { checkPartType, resolveType, withinLimits } from './type-expressions.ts';
import {
  ABSTRACT_FLOAT,
  ABSTRACT_INT,
  arrayOf,
  BOOL,
  commonType,
  F32,
  isNumeric,
  leafOf,
  type Matrix,
  type Scalar,
  type Type,
  U32,
  type Vector,
  widthOf,
  withLeaf,
} from './types.ts';

const typeList = (args: readonly Argument[]): string => `(${args.map(({ type }) => type.name).join(', ')})`;

/** The type that `vec3(…)`, `mat2x2(…)` or `array(…)` makes of its arguments; undefined for any other name. */
export function inferConstructedType(c: Context, call: Call, args: readonly Argument[]): Type | undefined {
  const { text } = call.callee.name;
  const shape = SHAPES.get(text);
  if (!shape && text !== 'array') return undefined;
  const refuse = (): never => c.fail(call, `cannot make '${text}' from ${typeList(args)}`);
  if (!shape) {
    const element = (args.length ? commonType(args.map(({ type }) => type)) : undefined) ?? refuse();
    checkPartType(c, call, element, 'an array');
    return withinLimits(c, call, arrayOf(element, args.length));
  }
  const isMatrix = text.startsWith('mat');
  if (!args.length) return isMatrix ? refuse() : shape(ABSTRACT_INT);
  const leaves = args.map(({ type }) => leafOf(type) ?? type);
  const leaf = commonType(isMatrix ? [...leaves, ABSTRACT_FLOAT] : leaves);
  return leaf?.kind === 'scalar' ? shape(leaf) : refuse();
}

export function construct(c: Context, call: Call, type: Type, args: readonly Argument[]): Rvalue {
  requireConstructible(c, call.callee, type, 'a constructed value');
  const b = c.at(call);
  const value = args.length ? constructedValue(c, b, type, args) : zero(type.ir);
  if (value) return rvalue(type, value, phaseOf(args));
  const count = type.kind === 'struct' ? type.members.length : type.kind === 'array' ? type.count : undefined;
  return c.fail(
    call,
    count
      ? `'${type.name}' takes ${count} values, not ${args.length}`
      : `cannot make '${type.name}' from ${typeList(args)}`,
  );
}

function constructedValue(c: Context, b: Builder, type: Type, args: readonly Argument[]): Value | undefined {
  if (type.kind === 'struct') {
    if (args.length !== type.members.length) return undefined;
    return b.construct(
      type.ir,
      type.members.map(
        ({ name, type }, index) => coerce(c, args[index].span, args[index], type, `the member '${name}'`).value,
      ),
    );
  }
  if (type.kind === 'array') {
    if (args.length !== type.count) return undefined;
    return b.construct(
      type.ir,
      args.map((arg) => coerce(c, arg.span, arg, type.element, 'each element').value),
    );
  }
  const [first] = args;
  const [from, to] = [leafOf(first.type), leafOf(type)];
  if (args.length === 1 && first.kind === 'value' && from && to && withLeaf(first.type, to) === type) {
    checkRepresentable(c, first.span, first, type);
    return convertParts(b, clampedForInteger(b, first.value, from, to), type);
  }
  if (type.kind === 'vector') return vectorValue(c, b, type, args);
  return type.kind === 'matrix' ? matrixValue(c, b, type, args) : undefined;
}

/** WGSL clamps to the greatest integer that the float's own type can hold: `u32(1e10f)` is 4294967040. */
function clampedForInteger(b: Builder, value: Value, from: Scalar, to: Scalar): Value {
  if (from !== F32 || !isInteger(to.ir)) return value;
  const { lowest, highest } = integerRange(to.ir);
  const limit = Number(highest) + 1;
  return b.op('clamp', value, Number(lowest), limit - limit / 2 ** 24);
}

function vectorValue(c: Context, b: Builder, type: Vector, args: readonly Argument[]): Value | undefined {
  const count = args.reduce((sum, arg) => sum + widthOf(arg.type), 0);
  if (!args.every((arg) => isNumeric(arg.type)) || (count !== 1 && count !== type.count)) return undefined;
  const pieces = args.map(
    (arg) => coerce(c, arg.span, arg, withLeaf(arg.type, type.element), `each part of a '${type.name}'`).value,
  );
  return count === 1 ? b.splat(pieces[0], type.count) : b.vector(pieces);
}

function matrixValue(c: Context, b: Builder, type: Matrix, args: readonly Argument[]): Value | undefined {
  const { element: column, count } = type;
  if (args.length === count)
    return b.construct(
      type.ir,
      args.map((arg) => coerce(c, arg.span, arg, column, 'each column').value),
    );
  if (args.length !== count * column.count) return undefined;
  const components = args.map((arg) => coerce(c, arg.span, arg, column.element, 'each component').value).values();
  return b.assemble(type.ir, () => components.next().value as Value);
}

export function bitcast(c: Context, call: Call, args: readonly Argument[]): Rvalue {
  const { template = [] } = call.callee;
  if (template.length !== 1 || args.length !== 1) c.fail(call, "expected 'bitcast<T>(e)'");
  const type = resolveType(c, template[0]);
  const [given] = args;
  // `bitcast<f32>(0xBF800000)` means the bits as written, although they do not fit the i32 that a literal defaults to.
  const needsUnsigned =
    leafOf(given.type) === ABSTRACT_INT && knownComponents(given).some((component) => Number(component) >= 2 ** 31);
  const from = needsUnsigned
    ? coerce(c, given.span, given, withLeaf(given.type, U32))
    : concretize(c, given.span, given);
  const hasBits = (each: Type): boolean => isNumeric(each) && leafOf(each) !== BOOL;
  if (!hasBits(type) || !hasBits(from.type) || type.size !== from.type.size) {
    c.fail(call, `cannot bitcast '${from.type.name}' to '${type.name}'`);
  }
  return computed(c, call, type, c.at(call).bitcast(from.value, type.ir), from.phase);
}
