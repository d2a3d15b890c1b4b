import { bool, composite, constant, constantNumber, constantScalars, isConstant } from '../../ir/constants.ts';
import type { Constant, Value } from '../../ir/module.ts';
import type { Type } from '../../ir/types.ts';
import * as types from '../../ir/types.ts';
import { Cell } from '../cell.ts';
import { formatScalar } from '../format.ts';
import { binary, call, choose, type Dialect, literal, reinterpretedAs, truthOf, unary } from './arithmetic.ts';
import { type Expression, ExpressionError } from './parse.ts';

export interface Environment {
  readonly dialect: Dialect;
  lookUp(name: string): Cell | undefined;
}

/** Parts of variables stay cells for as long as they can, since a constant holds neither an absence nor a NaN's bits. */
type Result = Cell | Value;

/** A map's types have been JSON, and the builder compares types by identity. */
function interned(type: Type): Type {
  if (type.kind === 'scalar') return types.SCALARS[type.name];
  if (type.kind === 'vector') return types.vectorOf(types.SCALARS[type.element.name], type.length);
  return type.kind === 'array' ? types.arrayOf(interned(type.element), type.length) : type;
}

function asValue(result: Result): Value {
  if (!(result instanceof Cell)) return result;
  let next = 0;
  const build = (type: Type): Constant => {
    if (type.kind !== 'scalar') {
      const count = types.partCount(type);
      return composite(
        interned(type),
        Array.from({ length: count }, (_, index) => build(types.partType(type, index))),
      );
    }
    const data = result.scalar(next++);
    if (typeof data === 'string') throw new ExpressionError(`an operand is ${formatScalar(result, next - 1)}`);
    return { kind: 'constant', type: interned(type), data };
  };
  return build(result.type);
}

function asCell(result: Result): Cell {
  if (result instanceof Cell) return result;
  if (!isConstant(result)) throw new ExpressionError('this cannot be worked out here');
  const cell = new Cell(result.type);
  for (const [index, scalar] of constantScalars(result).entries()) cell.setScalar(index, scalar);
  return cell;
}

/** The scalars that a swizzle such as `xz`, `rgb` or `_m00_m11` picks. */
function swizzleOf(type: Type, name: string): number[] | undefined {
  if (type.kind === 'array' && type.element.kind === 'vector' && /^((_m[0-3]{2})+|(_[1-4]{2})+)$/.test(name)) {
    const [columns, from] = [type.element.length, name.includes('m') ? 0 : 1];
    const pairs = [...name.matchAll(/(\d)(\d)/g)].map(([, row, column]) => [+row - from, +column - from]);
    return pairs.map(([row, column]) => (column < columns ? row * columns + column : Infinity));
  }
  const letters = ['xyzw', 'rgba'].find((set) => [...name].every((letter) => set.includes(letter)));
  return types.isNumeric(type) && letters ? [...name].map((letter) => letters.indexOf(letter)) : undefined;
}

function memberOf(cell: Cell, name: string): Cell {
  const { type } = cell;
  const index = type.kind === 'struct' ? type.members.findIndex((member) => member.name === name) : -1;
  if (index >= 0) return cell.part(index);
  const picked = swizzleOf(type, name);
  if (!picked || picked.length > 4 || picked.some((at) => at >= cell.types.length)) {
    throw new ExpressionError(`${types.typeName(type)} has no member '${name}'`);
  }
  return cell.gather(picked, types.vectorOf(cell.types[0], picked.length));
}

function elementOf(cell: Cell, given: Value): Cell {
  const { type } = cell;
  const index = given.type.kind === 'scalar' && types.isInteger(given.type) ? constantNumber(given) : undefined;
  if (type.kind !== 'array' && type.kind !== 'vector')
    throw new ExpressionError(`${types.typeName(type)} has no elements`);
  if (index === undefined) throw new ExpressionError('an index must be an integer');
  if (index < 0 || index >= type.length) throw new ExpressionError(`index ${index} is outside 0 to ${type.length - 1}`);
  return cell.part(index);
}

function reinterpret(cell: Cell, component: types.ScalarType, callee: string): Cell {
  if (!types.isNumeric(cell.type) || cell.types[0].bits !== component.bits) {
    throw new ExpressionError(`'${callee}' takes ${component.bits}-bit numbers`);
  }
  return cell.slice(0, types.withScalar(cell.type, component));
}

const CONSTANTS = new Map<string, Value>([
  ['true', bool(true)],
  ['false', bool(false)],
  ['NaN', constant(types.F32, Number.NaN)],
  ['Infinity', constant(types.F32, Number.POSITIVE_INFINITY)],
]);

function resultOf(expression: Expression, environment: Environment): Result {
  const result = (inner: Expression): Result => resultOf(inner, environment);
  const value = (inner: Expression): Value => asValue(result(inner));
  switch (expression.kind) {
    case 'number':
      return literal(expression.text);
    case 'name': {
      const found = environment.lookUp(expression.text) ?? CONSTANTS.get(expression.text);
      if (!found) throw new ExpressionError(`'${expression.text}' is not in scope here`);
      return found;
    }
    case 'member':
      return memberOf(asCell(result(expression.base)), expression.name);
    case 'index':
      return elementOf(asCell(result(expression.base)), value(expression.index));
    case 'unary':
      // A WGSL pointer is recorded as what it points to.
      return '+*'.includes(expression.operator)
        ? result(expression.operand)
        : unary(expression.operator, value(expression.operand));
    case 'binary': {
      const { operator } = expression;
      const left = value(expression.left);
      const decided =
        (operator === '&&' || operator === '||') && constantNumber(truthOf(left)) === Number(operator === '||');
      return decided ? truthOf(left) : binary(operator, left, value(expression.right), environment.dialect);
    }
    case 'choice': {
      const condition = truthOf(value(expression.condition));
      if (condition.type.kind === 'scalar') return result(constantNumber(condition) ? expression.yes : expression.no);
      return choose(condition, value(expression.yes), value(expression.no));
    }
    case 'call': {
      const { callee, operands } = expression;
      const component = reinterpretedAs(callee);
      if (component && operands.length === 1) return reinterpret(asCell(result(operands[0])), component, callee);
      return call(callee, operands.map(value), environment.dialect);
    }
  }
}

/** Throws an `ExpressionError`. */
export function evaluate(expression: Expression, environment: Environment): Cell {
  return asCell(resultOf(expression, environment));
}

/** A vector holds if any of its components does. */
export function holds(condition: Expression, environment: Environment): boolean {
  const truth = truthOf(asValue(resultOf(condition, environment)));
  return isConstant(truth) && constantScalars(truth).some(Boolean);
}
