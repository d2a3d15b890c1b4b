import { errorAt } from '../../../ir/diagnostics.ts';
import type { Token } from './lexer.ts';

export type NumberLiteral =
  | {
      readonly class: 'integer';
      readonly value: bigint;
      readonly unsigned: boolean;
      readonly long: boolean;
      readonly decimal: boolean;
    }
  | { readonly class: 'float'; readonly value: number; readonly suffix: '' | 'h' | 'f' | 'l' };

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', a: '\x07', b: '\b', f: '\f', v: '\v' };

/** The text between the quotes of a string or character. */
export function unquote({ text }: Token): string {
  return text.slice(1, -1).replace(/\\(?:x([\da-f]{1,2})|([0-7]{1,3})|(.))/gi, (_, hex, octal, other) => {
    if (other) return ESCAPES[other] ?? other;
    return String.fromCharCode(hex ? Number.parseInt(hex, 16) : Number.parseInt(octal, 8));
  });
}

export function parseNumber(token: Token): NumberLiteral {
  if (token.kind === 'character') {
    return {
      class: 'integer',
      value: BigInt(unquote(token).charCodeAt(0)),
      unsigned: false,
      long: false,
      decimal: true,
    };
  }
  const text = token.text.toLowerCase();
  const integer = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(text);
  if (integer) {
    const [, digits, suffix] = integer;
    const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
    if (value >> 64n) throw errorAt(token.range, `the integer '${token.text}' does not fit in 64 bits`);
    return {
      class: 'integer',
      value,
      unsigned: suffix.includes('u'),
      long: suffix.includes('l'),
      decimal: digits[0] !== '0',
    };
  }
  const float = /^(\d+\.#inf|(?:\d+\.\d*|\.\d+|\d+(?=[efh]))(?:e[+-]?\d+)?)([hfl]?)f?$/.exec(text);
  if (!float) throw errorAt(token.range, `'${token.text}' is not a valid number`);
  const value = float[1].includes('#') ? Number.POSITIVE_INFINITY : Number(float[1]);
  return { class: 'float', value, suffix: float[2] as '' | 'h' | 'f' | 'l' };
}
