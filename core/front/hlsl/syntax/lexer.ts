import { errorAt } from '../../../ir/diagnostics.ts';
import { pointAt, type SourceRange } from '../../../ir/source.ts';

/** `stray` is an error only if it survives preprocessing. */
export type TokenKind = 'word' | 'number' | 'string' | 'character' | 'symbol' | 'stray' | 'end';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  /** For a token of a macro's body, where the macro was used. */
  readonly range: SourceRange;
  /** Where its text stands, even in a macro's body. */
  readonly spelledAt: SourceRange;
  readonly startsLine: boolean;
  readonly afterSpace: boolean;
  /** A macro's name that was met inside that macro, and so is never expanded. */
  readonly painted: boolean;
}

/** One group for each entry of `GROUPS`. A number ends before a swizzle, as in `1.xxx` and `0.5f.xx`. */
const LEXEME = new RegExp(
  [
    /([^\S\n]+|\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$))/,
    /(\n)/,
    /([\p{L}_$][\p{L}\p{N}_$]*)/u,
    /(\d+\.#INF\w*|0[xX]\w*|(?:\d+(?:\.(?![xyzw]{1,4}\b|[rgba]{1,4}\b)\d*)?|\.\d+)(?:[eE][+-]\d)?\w*)/,
    /("(?:[^"\\\n]|\\.)*")/,
    /('(?:[^'\\\n]|\\.)+')/,
    /(<<=|>>=|\.\.\.|\+\+|--|&&|\|\||<<|>>|::|##|->|[-+*/%&|^<>=!]=|[-+*/%&|^~!<>=?:;,.#(){}[\]])/,
    /(["'][^\n]*|[\s\S])/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'yu',
);
const GROUPS = ['space', 'newline', 'word', 'number', 'string', 'character', 'symbol', 'stray'] as const;

/** Joins continued lines, and says where each line of the original starts in the result. */
function splice(source: string): { text: string; lineStarts: number[] } {
  const lineStarts: number[] = [];
  let length = 0;
  const lines = source.split(/\r\n?|\n/).map((line) => {
    const trimmed = line.trimEnd();
    const kept = trimmed.endsWith('\\') ? trimmed.slice(0, -1) : `${line}\n`;
    lineStarts.push(length);
    length += kept.length;
    return kept;
  });
  return { text: lines.join(''), lineStarts };
}

export function tokenize(source: string, file: string): Token[] {
  const { text, lineStarts } = splice(source.replace(/^\uFEFF/, ''));
  const tokens: Token[] = [];
  let line = 1;
  const columnAt = (offset: number): number => {
    while (lineStarts[line] <= offset) line++;
    return offset - lineStarts[line - 1] + 1;
  };
  let startsLine = true;
  let afterSpace = false;
  LEXEME.lastIndex = 0;
  for (let match = LEXEME.exec(text); match; match = LEXEME.exec(text)) {
    const [lexeme] = match;
    const kind = GROUPS[match.indexOf(lexeme, 1) - 1];
    if (kind === 'space' || kind === 'newline') {
      if (lexeme.startsWith('/*') && !lexeme.endsWith('*/')) {
        const column = columnAt(match.index);
        throw errorAt(pointAt(file, line, column), 'unterminated /* comment');
      }
      startsLine ||= kind === 'newline';
      afterSpace = true;
      continue;
    }
    const column = columnAt(match.index);
    const firstLine = line;
    const endColumn = columnAt(match.index + lexeme.length - 1) + 1;
    const range = { file, line: firstLine, column, endLine: line, endColumn };
    tokens.push({ kind, text: lexeme, range, spelledAt: range, startsLine, afterSpace, painted: false });
    startsLine = afterSpace = false;
  }
  return tokens;
}

export function madeToken(kind: TokenKind, text: string, range: SourceRange): Token {
  return { kind, text, range, spelledAt: range, startsLine: false, afterSpace: false, painted: false };
}

export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, afterSpace }, index) => (afterSpace && index ? ` ${text}` : text)).join('');
}
