/** WGSL's expressions and statements as text, with no more brackets than its grammar needs. */
import type { SourceRange } from '../../ir/source.ts';

/** WGSL orders only the arithmetic operators. Any other must have brackets round operands that have operators. */
type Form = 'primary' | 'unary' | 'product' | 'sum' | 'other';

export interface Expression {
  readonly text: string;
  readonly form: Form;
  /** Kept so that an assignment can become `+=`. */
  readonly binary?: { readonly left: Expression; readonly operator: string; readonly right: Expression };
  /** What this is the logical negation of. */
  readonly negated?: Expression;
}

export const primary = (text: string): Expression => ({ text, form: 'primary' });

const within = (expression: Expression, allowed: readonly Form[]): string =>
  expression.form === 'primary' || allowed.includes(expression.form) ? expression.text : `(${expression.text})`;

export function unary(operator: string, operand: Expression): Expression {
  return { text: `${operator}${within(operand, [])}`, form: 'unary' };
}

export function not(operand: Expression): Expression {
  return operand.negated ?? { ...unary('!', operand), negated: operand };
}

const ARITHMETIC: readonly Form[] = ['unary', 'product', 'sum'];
const COMPARISON = /^[<>]$|=$/;

export function binary(left: Expression, operator: string, right: Expression): Expression {
  const write = (form: Form, leftForms: readonly Form[], rightForms: readonly Form[]): Expression => ({
    text: `${within(left, leftForms)} ${operator} ${within(right, rightForms)}`,
    form,
    binary: COMPARISON.test(operator) ? undefined : { left, operator, right },
  });
  if ('*/%'.includes(operator)) return write('product', ['unary', 'product'], ['unary']);
  if ('+-'.includes(operator)) return write('sum', ARITHMETIC, ['unary', 'product']);
  return COMPARISON.test(operator) ? write('other', ARITHMETIC, ARITHMETIC) : write('other', ['unary'], ['unary']);
}

export function call(callee: string, ...operands: readonly Expression[]): Expression {
  // In `f(a < b, c > d)`, WGSL would take the angle brackets for a template list.
  const texts = operands.map((operand, position) =>
    position < operands.length - 1 && operand.text.includes(' < ') ? within(operand, ARITHMETIC) : operand.text,
  );
  return primary(`${callee}(${texts.join(', ')})`);
}

export const member = (whole: Expression, name: string): Expression => primary(`${within(whole, [])}.${name}`);

export const element = (whole: Expression, index: Expression): Expression =>
  primary(`${within(whole, [])}[${index.text}]`);

export const swizzle = (vector: Expression, components: readonly number[]): Expression =>
  member(vector, components.map((component) => 'xyzw'[component]).join(''));

export interface Statement {
  /** Without its semicolon, or without the braces round its body. */
  readonly head: string;
  readonly range?: SourceRange;
  readonly body?: readonly Statement[];
  readonly otherwise?: readonly Statement[];
  /** Set on an `if`. */
  readonly condition?: Expression;
  readonly isAssignment?: boolean;
}

export class Listing {
  readonly texts: string[] = [];
  readonly ranges: (SourceRange | null)[] = [];

  line(text: string, range?: SourceRange, depth = 0): void {
    this.texts.push(text && '  '.repeat(depth) + text);
    this.ranges.push(range ?? null);
  }

  statement({ head, range, body, otherwise }: Statement, depth = 0, lead = ''): void {
    this.line(`${lead}${head}${body ? ' {' : ';'}`, range, depth);
    if (!body) return;
    for (const inner of body) this.statement(inner, depth + 1);
    if (!otherwise?.length) this.line('}', undefined, depth);
    else if (otherwise.length === 1 && otherwise[0].condition) this.statement(otherwise[0], depth, '} else ');
    else this.statement({ head: '} else', body: otherwise }, depth);
  }
}
