/** The expressions that HLSL and WGSL have in common, each one's own casts, and a listing's `%12` and `@name`. */

export class ExpressionError extends Error {
  override name = 'ExpressionError';
}

export type Expression =
  | { readonly kind: 'number' | 'name'; readonly text: string }
  | { readonly kind: 'member'; readonly base: Expression; readonly name: string }
  | { readonly kind: 'index'; readonly base: Expression; readonly index: Expression }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'choice'; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
  /** A cast is a call of its type. `callee` includes any template arguments. */
  | { readonly kind: 'call'; readonly callee: string; readonly operands: readonly Expression[] };

/** Loosest first. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'].map((row) => row.split(' '));

const NUMBER = /(?:0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)[a-z]*/iy;
const TEMPLATE_NAME = /(?:bitcast|vec[234])\s*<\s*\w+\s*(?:<\s*\w+\s*>\s*)?>/y;
const NAME = /[\p{ID_Start}_]\p{ID_Continue}*/uy;
const LISTING_NAME = /[%@](?:[\w.$]+|"[^"]*")/y;
const CAST = /\(\s*((?:bool|u?int|half|float|double|dword)(?:\d\d_t)?[1-4]?)\s*\)/y;
const BINARY = /\|\||&&|<<|>>|[<>=!]=|[-+*/%&|^<>]/y;
const UNARY = /[-+!~*]/y;
const LONGEST = 1000;

export function parseExpression(text: string): Expression {
  if (text.length > LONGEST) throw new ExpressionError(`an expression can have ${LONGEST} characters`);
  let at = 0;

  const peek = (pattern: RegExp): RegExpExecArray | null => {
    while (/\s/.test(text[at] ?? '')) at++;
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
  const take = (pattern: RegExp): string | undefined => {
    const found = peek(pattern);
    at += found?.[0].length ?? 0;
    return found?.[1] ?? found?.[0];
  };
  const skip = (symbol: string): boolean => peek(/./y)?.[0] === symbol && ++at > 0;
  const fail = (wanted: string): never => {
    const found = peek(/\w+|./y)?.[0];
    throw new ExpressionError(`expected ${wanted} ${found ? `at '${found}'` : 'at the end'}`);
  };
  const closedBy = <Inner>(inner: Inner, symbol: string): Inner => (skip(symbol) ? inner : fail(`'${symbol}'`));

  function primary(): Expression {
    if (skip('(')) return closedBy(choice(), ')');
    const number = take(NUMBER);
    if (number) return { kind: 'number', text: number };
    const name = take(TEMPLATE_NAME) ?? take(NAME) ?? take(LISTING_NAME) ?? fail('a value');
    if (!skip('(')) return { kind: 'name', text: name };
    const operands: Expression[] = [];
    if (!peek(/\)/y)) {
      do operands.push(choice());
      while (skip(','));
    }
    return closedBy({ kind: 'call', callee: name.replace(/\s/g, ''), operands }, ')');
  }

  function unary(): Expression {
    const cast = take(CAST);
    if (cast) return { kind: 'call', callee: cast, operands: [unary()] };
    const operator = take(UNARY);
    if (operator) return { kind: 'unary', operator, operand: unary() };
    for (let base = primary(); ; ) {
      if (skip('.')) base = { kind: 'member', base, name: take(NAME) ?? fail('a member') };
      else if (skip('[')) base = { kind: 'index', base, index: closedBy(choice(), ']') };
      else return base;
    }
  }

  function binary(loosest: number): Expression {
    for (let left = unary(); ; ) {
      const operator = peek(BINARY)?.[0] ?? '';
      const level = LEVELS.findIndex((operators) => operators.includes(operator));
      if (level < loosest) return left;
      at += operator.length;
      left = { kind: 'binary', operator, left, right: binary(level + 1) };
    }
  }

  function choice(): Expression {
    const condition = binary(0);
    return skip('?') ? { kind: 'choice', condition, yes: closedBy(choice(), ':'), no: choice() } : condition;
  }

  const expression = choice();
  return peek(/./y) ? fail('an operator') : expression;
}
