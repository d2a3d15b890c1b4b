import { type Diagnostic, DiagnosticList, SourceError } from '../../ir/diagnostics.ts';
import type { FrontEnd, FrontEndInput } from '../../ir/front-end.ts';
import type { Outline } from '../../ir/outline.ts';
import { type SourceRange, startOfFile } from '../../ir/source.ts';
import { checkProgram } from './check.ts';
import { parseWgsl } from './syntax/parser.ts';
import { SourceText } from './syntax/source-text.ts';

export { parseWgsl };

function sourceOf({ file: { name, content } }: FrontEndInput): SourceText {
  return new SourceText(name, typeof content === 'string' ? content : new TextDecoder().decode(content));
}

/** Declarations are checked when first used, which is not the order in which people read them. */
function inTextOrder<Item>(items: readonly Item[], rangeOf: (item: Item) => SourceRange | undefined): Item[] {
  const place = (item: Item): SourceRange => rangeOf(item) ?? startOfFile('');
  return items.toSorted((a, b) => place(a).line - place(b).line || place(a).column - place(b).column);
}

/** Gives a shader for every entry point of the file: in WGSL, attributes say which functions those are. */
export const compileWgsl: FrontEnd = (input) => {
  const source = sourceOf(input);
  const program = parseWgsl(source.text);
  // Checking what is left after a syntax fault would mostly complain about the names that went missing with it.
  const syntax = new DiagnosticList();
  for (const fault of program.faults) syntax.error(source.range(fault), fault.message);
  syntax.throwIfErrors();

  const unit = checkProgram(program, source, input.constants);
  const diagnostics = inTextOrder<Diagnostic>(unit.diagnostics.all, (diagnostic) => diagnostic);
  if (unit.diagnostics.hasErrors) throw new SourceError(diagnostics);
  const resources = inTextOrder(unit.resources, ({ range }) => range);
  return { module: { language: 'wgsl', shaders: unit.shaders, resources, derivedSources: [] }, warnings: diagnostics };
};

/** The declarations of as much of the file as makes sense. Faults in it are ignored. */
export function outlineWgsl(input: FrontEndInput): Outline {
  const source = sourceOf(input);
  const { entities } = checkProgram(parseWgsl(source.text), source, input.constants);
  const declarations = entities.map(({ name, kind, detail, references }) => ({
    name: name.text,
    kind,
    detail: detail.replace(/\s+/g, ' '),
    range: source.range(name),
    references: [...new Set(references)].sort((a, b) => a.start - b.start).map((span) => source.range(span)),
  }));
  return { declarations: inTextOrder(declarations, ({ range }) => range) };
}
