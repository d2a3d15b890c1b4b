import type { Name, Span, SyntaxFault } from './ast.ts';
import { type Token, tokenize } from './lexer.ts';
import { RESERVED_WORDS } from './words.ts';

/** How deep expressions, statements and types may nest. Chromium's own parser stops at half of this. */
export const NESTING_LIMIT = 255;

/** Unwinds to the nearest statement or declaration. The fault itself is already on the list. */
const ABANDON = new Error('syntax fault');

const describe = ({ kind, text }: Token): string => (kind === 'end' ? 'the end of the file' : `'${text}'`);

/** A position in the tokens, with what every part of the parser needs: matching, faults and recovery. */
export class Cursor {
  readonly faults: SyntaxFault[] = [];
  token: Token;
  /** Where the last token taken ends. */
  end = 0;
  depth = 0;
  private readonly tokens: Token[];
  private index = 0;

  constructor(text: string) {
    this.tokens = tokenize(text, this.faults);
    this.token = this.tokens[0];
  }

  at(kind: string): boolean {
    return this.token.kind === kind;
  }

  next(): Token {
    const taken = this.token;
    this.end = taken.end;
    if (taken.kind !== 'end') this.token = this.tokens[++this.index];
    return taken;
  }

  /** Takes an operator. Of `--` it takes half, since within an expression that is two minus signs. */
  operator(): string {
    if (!this.at('--')) return this.next().kind;
    this.token = { kind: '-', text: '-', start: this.token.start + 1, end: this.token.end };
    return '-';
  }

  accept(kind: string): boolean {
    const found = this.at(kind);
    if (found) this.next();
    return found;
  }

  expect(kind: string): Token {
    return this.at(kind) ? this.next() : this.expected(`'${kind.replace('template', '')}'`);
  }

  /** A missing semicolon is shown where it belongs, which is often the line before the next token. */
  semicolon(): void {
    if (!this.accept(';'))
      this.fail({ start: this.end - 1, end: this.end }, `expected ';' before ${describe(this.token)}`);
  }

  name(): Name {
    return this.at('identifier') ? this.next() : this.expected('a name');
  }

  /** A name that is being declared. */
  newName(): Name {
    const name = this.name();
    if (RESERVED_WORDS.has(name.text)) this.report(name, `'${name.text}' is a reserved word`);
    if (name.text.startsWith('__')) this.report(name, 'a name cannot begin with two underscores');
    return name;
  }

  /** Items up to and including `close`, with commas between them and perhaps after the last. */
  list<Item>(close: string, item: (cursor: Cursor) => Item): Item[] {
    const items: Item[] = [];
    while (!this.at(close)) {
      items.push(item(this));
      if (!this.accept(',')) break;
    }
    this.expect(close);
    return items;
  }

  descend(): void {
    if (++this.depth > NESTING_LIMIT) this.fail(this.token, `the code nests more than ${NESTING_LIMIT} deep`);
  }

  report({ start, end }: Span, message: string): void {
    this.faults.push({ start, end, message });
  }

  fail(span: Span, message: string): never {
    this.report(span, message);
    throw ABANDON;
  }

  expected(what: string): never {
    this.fail(this.token, `expected ${what}, found ${describe(this.token)}`);
  }

  /** Parses a statement or declaration into `items`. After a fault, skips to where the next one should start. */
  recover<Item>(items: Item[], parse: (cursor: Cursor) => Item): void {
    const { index, depth } = this;
    try {
      items.push(parse(this));
    } catch (error) {
      if (error !== ABANDON) throw error;
      this.depth = depth;
      this.skipItem(index);
    }
  }

  private skipItem(first: number): void {
    this.index = first;
    this.token = this.tokens[first];
    const endsWithBrace = this.at('for');
    let braces = 0;
    do {
      const { kind } = this.next();
      if (kind === '{') braces++;
      else if (kind === '}' && --braces <= 0 && !this.at('else')) return;
      else if (kind === ';' && !braces && !endsWithBrace) return;
    } while (!this.at('end') && (braces || !this.at('}')));
  }
}
