import type { Declaration } from '../../../core/ir/outline.ts';
import type { SourceRange } from '../../../core/ir/source.ts';

/** A comment, a string, a name with its sigil, or a block's label. */
const TOKEN = /;.*|(?<![%@])"[^"]*"|([%@!#])([\w$.-]+|"[^"]*")|^([\w$.-]+)(?=:)/g;
const LONGEST_DETAIL = 240;

type Entry = Declaration & { readonly references: SourceRange[] };

function kindOf(line: string, column: number, end: number, sigil: string, isType: boolean): Entry['kind'] | undefined {
  if (sigil === '@' && /^(define|declare)\b/.test(line)) return 'function';
  if (sigil === '%' && line.startsWith('define') && !isType) return 'parameter';
  if (line.slice(0, column).replace('attributes', '').trim() !== '' || !/^\s*=|^:/.test(line.slice(end)))
    return undefined;
  return /=\s*type\b/.test(line) ? 'type' : '%@'.includes(sigil) ? 'variable' : 'constant';
}

/**
 * The names of an LLVM listing. Each is defined exactly once, at the start of a line or in a function's heading, so the
 * editor needs no parser to find them and can do so in a listing that is half edited. Ranges leave out the sigil.
 */
export function outlineListing(file: string, text: string): Declaration[] {
  const declared = new Map<string, Entry>();
  const uses: { scoped: string; global: string; range: SourceRange }[] = [];
  let scope = '';
  for (const [index, line] of text.split('\n').entries()) {
    if (line.startsWith('define')) scope = `${index}`;
    for (const match of line.matchAll(TOKEN)) {
      const [token, sigil = '%', name = match[3]] = match;
      if (name === undefined) continue;
      const end = match.index + token.length;
      const range = { file, line: index + 1, column: end - name.length + 1, endLine: index + 1, endColumn: end + 1 };
      const global = sigil + name;
      const scoped = sigil === '%' ? scope + global : global;
      const kind = kindOf(line, match.index, end, sigil, declared.has(global));
      const detail = line.trim().slice(0, LONGEST_DETAIL);
      if (kind && !declared.has(scoped)) declared.set(scoped, { name: global, kind, detail, range, references: [] });
      else uses.push({ scoped, global, range });
    }
    if (line.startsWith('}')) scope = '';
  }
  for (const { scoped, global, range } of uses) (declared.get(scoped) ?? declared.get(global))?.references.push(range);
  return [...declared.values()];
}
