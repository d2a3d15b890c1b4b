import type { Attribute, BinaryOperator, Expression, Identifier, UnaryOperator } from './ast.ts';
import type { Cursor } from './cursor.ts';
import { words } from './words.ts';

const UNARY = new Set(words('- -- ! ~ * &'));
const MULTIPLICATIVE = new Set(words('* / %'));
const ADDITIVE = new Set(words('+ - --'));
const SHIFTS = new Set(words('<< >>'));
const COMPARISONS = new Set(words('== != < <= > >='));
const BITWISE = new Set(words('& | ^'));
const LOGICAL = new Set(words('&& ||'));
const BINARY = new Set([MULTIPLICATIVE, ADDITIVE, SHIFTS, COMPARISONS, BITWISE, LOGICAL].flatMap((set) => [...set]));

/** WGSL has no full order of precedence: `a & b | c`, `a << b + c` and `a < b < c` all need parentheses. */
export function parseExpression(p: Cursor): Expression {
  let left = parseUnary(p);
  if (!BINARY.has(p.token.kind)) return left;
  const isBitwise = BITWISE.has(p.token.kind);
  if (!isBitwise) left = comparisonFrom(p, left);
  const { kind } = p.token;
  if (isBitwise || LOGICAL.has(kind)) {
    while (p.at(kind)) left = binary(p, left, isBitwise ? parseUnary : parseComparison);
  }
  if (BINARY.has(p.token.kind)) {
    const previous = left.kind === 'binary' ? left.operator : kind;
    p.fail(p.token, `mixing '${previous}' and '${p.token.text}' needs parentheses`);
  }
  return left;
}

function binary(p: Cursor, left: Expression, parseRight: (p: Cursor) => Expression): Expression {
  const operator = p.operator() as BinaryOperator;
  const right = parseRight(p);
  return { kind: 'binary', start: left.start, end: p.end, operator, left, right };
}

const parseComparison = (p: Cursor): Expression => comparisonFrom(p, parseUnary(p));
const parseSum = (p: Cursor): Expression => sumFrom(p, parseUnary(p));
const parseProduct = (p: Cursor): Expression => productFrom(p, parseUnary(p));

function comparisonFrom(p: Cursor, first: Expression): Expression {
  const left = sumFrom(p, first);
  return COMPARISONS.has(p.token.kind) ? binary(p, left, parseSum) : left;
}

function sumFrom(p: Cursor, first: Expression): Expression {
  if (SHIFTS.has(p.token.kind)) return binary(p, first, parseUnary);
  let sum = productFrom(p, first);
  while (ADDITIVE.has(p.token.kind)) sum = binary(p, sum, parseProduct);
  return sum;
}

function productFrom(p: Cursor, first: Expression): Expression {
  let product = first;
  while (MULTIPLICATIVE.has(p.token.kind)) product = binary(p, product, parseUnary);
  return product;
}

export function parseUnary(p: Cursor): Expression {
  const { depth } = p;
  const { kind, start } = p.token;
  p.descend();
  let expression: Expression;
  if (UNARY.has(kind)) {
    const operator = p.operator() as UnaryOperator;
    const operand = parseUnary(p);
    expression = { kind: 'unary', start, end: p.end, operator, operand };
  } else expression = parseAccesses(p, parsePrimary(p), start);
  p.depth = depth;
  return expression;
}

function parseAccesses(p: Cursor, primary: Expression, start: number): Expression {
  for (let base = primary; ; p.descend()) {
    if (p.accept('.')) {
      const member = p.name();
      base = { kind: 'member', start, end: p.end, base, member };
    } else if (p.accept('[')) {
      const index = parseExpression(p);
      base = { kind: 'index', start, end: p.expect(']').end, base, index };
    } else return base;
  }
}

function parsePrimary(p: Cursor): Expression {
  const { kind, text, start, end } = p.token;
  switch (kind) {
    case 'identifier': {
      const callee = parseIdentifier(p);
      if (!p.accept('(')) return callee;
      const args = p.list(')', parseExpression);
      return { kind: 'call', start, end: p.end, callee, args };
    }
    case 'number':
    case 'string':
      p.next();
      return { kind, start, end, text };
    case 'true':
    case 'false':
      p.next();
      return { kind: 'boolean', start, end, text };
    case '(': {
      p.next();
      const inner = parseExpression(p);
      return { ...inner, start, end: p.expect(')').end };
    }
    default:
      return p.expected('an expression');
  }
}

export function parseIdentifier(p: Cursor): Identifier {
  const name = p.name();
  const template = parseTemplate(p);
  return { kind: 'identifier', start: name.start, end: p.end, name, template };
}

export function parseTemplate(p: Cursor): Expression[] | undefined {
  if (!p.accept('template<')) return undefined;
  return p.at('template>') ? p.expected('a template argument') : p.list('template>', parseExpression);
}

const NO_ATTRIBUTES: readonly Attribute[] = [];

export function parseAttributes(p: Cursor): readonly Attribute[] {
  if (!p.at('@')) return NO_ATTRIBUTES;
  const attributes: Attribute[] = [];
  while (p.at('@')) {
    const { start } = p.next();
    const name = p.at('diagnostic') || p.at('const') ? p.next() : p.name();
    const args = p.accept('(') ? p.list(')', parseExpression) : [];
    attributes.push({ start, end: p.end, name, args });
  }
  return attributes;
}
