/** Evaluates the expression of an `#if`, once its macros are expanded. */
import { errorAt } from '../../../ir/diagnostics.ts';
import type { SourceRange } from '../../../ir/source.ts';
import type { BinaryOperator, Expression } from './ast.ts';
import { Cursor } from './cursor.ts';
import { parseExpression } from './expressions.ts';
import { madeToken, type Token } from './lexer.ts';

interface Integer {
  readonly value: bigint;
  readonly unsigned: boolean;
}

type Strict = Exclude<BinaryOperator, '&&' | '||' | ','>;

const OPERATORS: Record<Strict, (a: bigint, b: bigint) => bigint | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '<<': (a, b) => a << (b & 63n),
  '>>': (a, b) => a >> (b & 63n),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

function wrap(value: bigint | boolean, unsigned = false): Integer {
  if (typeof value === 'boolean') return { value: BigInt(value), unsigned: false };
  return { value: unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), unsigned };
}

function evaluateBinary({ operator, left, right, range }: Expression & { kind: 'binary' }): Integer {
  const a = evaluate(left);
  if (operator === '&&') return wrap(a.value !== 0n && evaluate(right).value !== 0n);
  if (operator === '||') return wrap(a.value !== 0n || evaluate(right).value !== 0n);
  const b = evaluate(right);
  if (operator === ',') return b;
  if ((operator === '/' || operator === '%') && !b.value) throw errorAt(range, 'division by zero in #if');
  const unsigned = a.unsigned || b.unsigned;
  return wrap(OPERATORS[operator](wrap(a.value, unsigned).value, wrap(b.value, unsigned).value), unsigned);
}

function evaluate(node: Expression): Integer {
  if (node.kind === 'number' && node.literal.class === 'integer')
    return wrap(node.literal.value, node.literal.unsigned);
  if (node.kind === 'binary') return evaluateBinary(node);
  if (node.kind === 'conditional') return evaluate(evaluate(node.condition).value ? node.ifTrue : node.ifFalse);
  if (node.kind !== 'unary') throw errorAt(node.range, '#if takes only integers, macros and operators');
  const { value, unsigned } = evaluate(node.operand);
  return wrap({ '+': value, '-': -value, '~': ~value, '!': !value }[node.operator], unsigned);
}

export function evaluateCondition(tokens: readonly Token[], range: SourceRange): boolean {
  const numbers = tokens.map((token) =>
    token.kind === 'word' ? madeToken('number', token.text === 'true' ? '1' : '0', token.range) : token,
  );
  const cursor = new Cursor(numbers, range);
  const expression = parseExpression(cursor);
  if (!cursor.atEnd) throw cursor.unexpected('the end of the condition');
  return evaluate(expression).value !== 0n;
}
