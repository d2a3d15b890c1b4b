import type { Declaration, Outline } from '../../ir/outline.ts';
import type { SourceRange } from '../../ir/source.ts';
import type { Identifier } from './syntax/ast.ts';

const keyOf = ({ file, line, column }: SourceRange): string => `${line}:${column}:${file}`;

/** Gathers declarations and their uses. A template is lowered once for each instance, so repeats are dropped. */
export class OutlineRecorder {
  private readonly found = new Map<string, Omit<Declaration, 'references'> & { uses: Map<string, SourceRange> }>();

  /** `textAt` shows which names are really written where their range says, rather than made by a macro. */
  constructor(private readonly textAt: (range: SourceRange) => string) {}

  declare({ text: name, range }: Identifier, shown: Pick<Declaration, 'kind' | 'detail'>): void {
    const key = `${name} ${keyOf(range)}`;
    if (!this.found.has(key)) this.found.set(key, { name, range, ...shown, uses: new Map() });
  }

  refer(declaredAt: SourceRange, { text, range }: Identifier): void {
    const isItself = keyOf(range) === keyOf(declaredAt);
    if (!isItself && this.textAt(range) === text)
      this.found.get(`${text} ${keyOf(declaredAt)}`)?.uses.set(keyOf(range), range);
  }

  get outline(): Outline {
    const declarations = [...this.found.values()].map(({ uses, ...rest }) => ({
      ...rest,
      references: [...uses.values()],
    }));
    return { declarations };
  }
}
