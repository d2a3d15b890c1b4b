/** Splits text into tokens, and tells template brackets from comparisons by the specification's discovery algorithm. */
import type { Name, SyntaxFault } from './ast.ts';
import { KEYWORDS, words } from './words.ts';

/**
 * `kind` is the text itself for a keyword or punctuation; otherwise `identifier`, `number`, `string`, `template<`,
 * `template>` or `end`.
 */
export interface Token extends Name {
  kind: string;
}

const KEYWORD_KINDS = new Map([...KEYWORDS, '_'].map((word) => [word, word]));

/** By first character, longest first. */
const PUNCTUATION: string[][] = [];
for (const mark of words(
  '<<= >>= && || -> << >> <= >= == != ++ -- += -= *= /= %= &= |= ^= & | ^ @ / ! [ ] { } ( ) : , ; = < > % - + . * ~',
)) {
  PUNCTUATION[mark.charCodeAt(0)] ??= [];
  PUNCTUATION[mark.charCodeAt(0)].push(mark);
}

export const COMPOUND_ASSIGNMENTS: ReadonlySet<string> = new Set(words('+= -= *= /= %= &= |= ^= <<= >>='));

const UNICODE_WORD = /[_\p{XID_Start}]\p{XID_Continue}*/uy;
/** Takes in trailing letters too, so that `1.0lf` is one bad number rather than two tokens. */
const NUMBER = /0[xX][\da-fA-F]*(?:\.[\da-fA-F]*)?(?:[pP][+-]?\d+)?\w*|\d*\.?\d*(?:[eE][+-]?\d+)?\w*/y;
const STRING = /"(?:[^"\\\n]|\\.)*"/y;
const REST_OF_LINE = /[^\n\v\f\r\u0085\u2028\u2029]*/y;
const COMMENT_MARK = /\/\*|\*\//g;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;
const isBlank = (code: number): boolean =>
  code === 32 || (code >= 9 && code <= 13) || (code > 127 && UNICODE_BLANKS.includes(code));
const UNICODE_BLANKS = [0x85, 0x200e, 0x200f, 0x2028, 0x2029, 0xfeff];

class Lexer {
  private readonly tokens: Token[] = [];
  private position = 0;
  /** Each `<` that may yet prove to open a template list, with the depth of brackets at which it stands. */
  private readonly candidates: { token: Token; depth: number }[] = [];
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly faults: SyntaxFault[],
  ) {}

  run(): Token[] {
    const { text } = this;
    while (this.position < text.length) {
      const code = text.charCodeAt(this.position);
      if (isBlank(code)) this.position++;
      else if (isLetter(code) || code > 127) this.word();
      else if (isDigit(code) || (code === 46 && isDigit(text.charCodeAt(this.position + 1))))
        this.take('number', this.endOf(NUMBER));
      else if (code === 47 && text[this.position + 1] === '/') this.position = this.endOf(REST_OF_LINE);
      else if (code === 47 && text[this.position + 1] === '*') this.blockComment();
      else if (code === 34 && this.endOf(STRING)) this.take('string', this.endOf(STRING));
      else this.punctuation(code);
    }
    this.push('end', '');
    return this.tokens;
  }

  /** Where a match at the present position ends; 0 if there is none. */
  private endOf(pattern: RegExp): number {
    pattern.lastIndex = this.position;
    return pattern.test(this.text) ? pattern.lastIndex : 0;
  }

  private push(kind: string, text: string): Token {
    const token = { kind, text, start: this.position, end: this.position + text.length };
    this.tokens.push(token);
    this.position = token.end;
    return token;
  }

  private take(kind: string, end: number): void {
    this.push(kind, this.text.slice(this.position, end));
  }

  private word(): void {
    let end = this.position;
    let code = this.text.charCodeAt(end);
    while (isLetter(code) || isDigit(code)) code = this.text.charCodeAt(++end);
    if (code > 127) end = this.endOf(UNICODE_WORD);
    const word = this.text.slice(this.position, end);
    if (word) this.push(KEYWORD_KINDS.get(word) ?? 'identifier', word);
    else this.stray();
  }

  private blockComment(): void {
    const start = this.position;
    let open = 0;
    COMMENT_MARK.lastIndex = start;
    do {
      const mark = COMMENT_MARK.exec(this.text);
      if (!mark) {
        this.faults.push({ start, end: start + 2, message: 'this comment is never closed' });
        this.position = this.text.length;
        return;
      }
      open += mark[0] === '/*' ? 1 : -1;
    } while (open);
    this.position = COMMENT_MARK.lastIndex;
  }

  private stray(): void {
    const start = this.position;
    const character = String.fromCodePoint(this.text.codePointAt(start) ?? 0);
    this.position = character === '#' ? this.endOf(REST_OF_LINE) : start + character.length;
    const message =
      character === '#' ? 'WGSL has no preprocessor' : `unexpected character ${JSON.stringify(character)}`;
    this.faults.push({ start, end: this.position, message });
  }

  private punctuation(code: number): void {
    const innermost = this.candidates.at(-1);
    if (code === 62 && innermost?.depth === this.depth) {
      innermost.token.kind = 'template<';
      this.candidates.pop();
      this.push('template>', '>');
      return;
    }
    const mark = PUNCTUATION[code]?.find((each) => this.text.startsWith(each, this.position));
    if (mark) this.discoverTemplates(this.push(mark, mark));
    else this.stray();
  }

  private discoverTemplates(token: Token): void {
    const { kind } = token;
    if (kind === '<') {
      const before = this.tokens.at(-2)?.kind;
      if (before === 'identifier' || before === 'var') this.candidates.push({ token, depth: this.depth });
    } else if (kind === '(' || kind === '[') this.depth++;
    else if (kind === ')' || kind === ']') this.dropCandidates(this.depth--);
    else if (kind === '&&' || kind === '||') this.dropCandidates(this.depth);
    else if (kind === ';' || kind === '{' || kind === ':' || kind === '=' || COMPOUND_ASSIGNMENTS.has(kind)) {
      this.dropCandidates(Number.NEGATIVE_INFINITY);
    }
  }

  private dropCandidates(fromDepth: number): void {
    const { candidates } = this;
    while (candidates.length && candidates[candidates.length - 1].depth >= fromDepth) candidates.pop();
  }
}

export function tokenize(text: string, faults: SyntaxFault[]): Token[] {
  return new Lexer(text, faults).run();
}
