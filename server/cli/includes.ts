import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { languageOf } from '../../core/project/files.ts';

/** The second form is for `#include NAME`, where a macro holds the path. */
const MENTION = /^[ \t]*#[ \t]*(?:include[ \t]*|define[ \t]+\w+[ \t]+)["<]([^">\n\0]+)[">]/gm;

/** Finds a file as Windows would: with either slash, in any letter case. */
function findIgnoringCase(folder: string, relative: string): string | undefined {
  let found = folder;
  for (const part of relative.split(/[\\/]+/)) {
    if (!statSync(found, { throwIfNoEntry: false })?.isDirectory()) return undefined;
    const names = readdirSync(found);
    const similar = names.includes(part) ? part : names.find((name) => name.toLowerCase() === part.toLowerCase());
    found = path.join(found, similar ?? part);
  }
  return statSync(found, { throwIfNoEntry: false })?.isFile() ? found : undefined;
}

/**
 * A file that another names, in the first of `folders` that has it. Only shader source is fetched from above those, so
 * that a stranger's shader, tested in CI, cannot have some secret quoted in a diagnostic.
 */
export function findMentioned(name: string, folders: readonly string[]): string | undefined {
  if (name.split(/[\\/]/).includes('..') && !languageOf({ name, text: '' })) return undefined;
  return folders.map((folder) => findIgnoringCase(folder, name)).find(Boolean);
}

/** Every file that `text` might include. The preprocessor decides which it does, and reports those that are missing. */
export function includedBy(text: string, folders: readonly string[]): string[] {
  return [...text.matchAll(MENTION)].flatMap(([, name]) => findMentioned(name, folders) ?? []);
}
