import type { Project } from '../../core/project/schema.ts';

export interface Change {
  readonly name: string;
  readonly kind: 'added' | 'removed' | 'changed';
  readonly before: string;
  readonly after: string;
}

/** Not a name that a file can have in the editor, which trims them. */
export const SETTINGS = 'Project settings ';
const LONGEST_DATA = 96;

/** Long base64 is no use to read, but must still differ when its bytes do. */
function summarized(base64: string): string {
  if (base64.length <= LONGEST_DATA) return base64;
  let hash = 0x811c9dc5;
  for (let index = 0; index < base64.length; index++) hash = Math.imul(hash ^ base64.charCodeAt(index), 0x01000193);
  const bytes = Math.floor((base64.replace(/=+$/, '').length * 3) / 4);
  return `${bytes} bytes, checksum ${(hash >>> 0).toString(16)}`;
}

/** The server returns keys in its schema's order, the page in the order edited. */
function readable(key: string, value: unknown): unknown {
  if (key === 'base64' && typeof value === 'string') return summarized(value);
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a.localeCompare(b)));
}

function textsOf({ files, ...settings }: Project): Map<string, string> {
  const flags = Object.fromEntries(files.map((file) => [file.name, file.flags]));
  return new Map([
    ...files.map((file) => [file.name, 'text' in file ? file.text : summarized(file.base64)] as const),
    [SETTINGS, JSON.stringify({ ...settings, flags }, readable, 2)],
  ]);
}

/** The files that differ, and then everything else in the project as one more text. */
export function changesBetween(older: Project | undefined, newer: Project): Change[] {
  const [from, to] = [older ? textsOf(older) : new Map<string, string>(), textsOf(newer)];
  return [...new Set([...to.keys(), ...from.keys()])].flatMap((name): Change[] => {
    const [before, after] = [from.get(name), to.get(name)];
    if (before === after) return [];
    const kind = before === undefined ? 'added' : after === undefined ? 'removed' : 'changed';
    return [{ name, kind, before: before ?? '', after: after ?? '' }];
  });
}
