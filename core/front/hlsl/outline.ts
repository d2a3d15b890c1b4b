import type { Declaration, Outline } from '../../ir/outline.ts';
import type { SourceRange } from '../../ir/source.ts';
import type { Identifier } from './syntax/ast.ts';

const keyOf = ({ file, line, column }: SourceRange): string => `${line}:${column}:${file}`;

/** Gathers declarations and their uses. A template is lowered once for each instance, so repeats are dropped. */
export class OutlineRecorder {
  private readonly found = new Map<string, Omit<Declaration, 'references'> & { uses: Map<string, SourceRange> }>();

  constructor(private readonly textAt: (range: SourceRange) => string) {}

  /** Where the name can be renamed; undefined if a macro pasted it together. */
  private spelling({ text, range, spelledAt = range }: Identifier): SourceRange | undefined {
    return this.textAt(spelledAt) === text ? spelledAt : undefined;
  }

  declare(name: Identifier, shown: Pick<Declaration, 'kind' | 'detail'>): void {
    const key = `${name.text} ${keyOf(name.range)}`;
    const range = this.spelling(name) ?? name.range;
    if (!this.found.has(key)) this.found.set(key, { name: name.text, range, ...shown, uses: new Map() });
  }

  refer(declaredAt: SourceRange, use: Identifier): void {
    const declaration = this.found.get(`${use.text} ${keyOf(declaredAt)}`);
    const range = this.spelling(use);
    if (declaration && range && keyOf(range) !== keyOf(declaration.range)) declaration.uses.set(keyOf(range), range);
  }

  get outline(): Outline {
    const declarations = [...this.found.values()].map(({ uses, ...rest }) => ({
      ...rest,
      references: [...uses.values()],
    }));
    return { declarations };
  }
}
