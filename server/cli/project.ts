import { readFileSync } from 'node:fs';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { z } from 'zod';
import { extensionOf } from '../../core/project/files.ts';
import { decodeText } from '../../core/project/import/decode-text.ts';
import { importFiles } from '../../core/project/import/import-files.ts';
import type { Project } from '../../core/project/schema.ts';
import { SetupError } from '../faults.ts';
import { findMentioned, includedBy } from './includes.ts';

// Once Node 20 has optimized QuickJS, a frame script's calls can nest only 22 deep on the main thread's stack.
setFlagsFromString('--liftoff-only');

export interface ProjectOptions {
  readonly define?: readonly string[];
  readonly include?: readonly string[];
  readonly entry?: string;
  readonly profile?: string;
}

const READ_FAULTS: Readonly<Record<string, string>> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };

function read(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (cause) {
    const { code = '', message } = cause as NodeJS.ErrnoException;
    throw new SetupError(`Cannot read ${file}: ${READ_FAULTS[code] ?? message}.`, { cause });
  }
}

const Listing = z.object({ files: z.array(z.union([z.string(), z.looseObject({ name: z.string() })])) });

/** The files that a project names without holding their content, as an exported one does. */
function listedBy(text: string, folder: string): string[] {
  let listing: z.infer<typeof Listing>;
  try {
    listing = Listing.parse(JSON.parse(text));
  } catch {
    // The importer says what is wrong with it, and where.
    return [];
  }
  return listing.files
    .map((entry) => (typeof entry === 'string' ? { name: entry } : entry))
    .filter((entry) => !('text' in entry || 'base64' in entry))
    .flatMap(({ name }) => findMentioned(name, [folder]) ?? []);
}

/** The given files and all that they refer to, under the paths by which the user knows them. */
function gather(paths: readonly string[], includeFolders: readonly string[]) {
  const files = new Set(paths.map(path.normalize));
  const uploads = [];
  for (const file of files) {
    const bytes = read(file);
    uploads.push({ name: file.replaceAll(path.sep, '/'), bytes });
    const [text, folder] = [decodeText(bytes), path.dirname(file)];
    const folders = [folder, path.dirname(paths[0]), ...includeFolders];
    for (const other of extensionOf(file) === 'json' ? listedBy(text, folder) : includedBy(text, folders))
      files.add(other);
  }
  return uploads;
}

export function loadProject(paths: readonly string[], options: ProjectOptions): Project {
  const { define = [], include = [], entry, profile } = options;
  const project = importFiles(gather(paths, include));
  const forAll = [...define.flatMap((macro) => ['-D', macro]), ...include.flatMap((folder) => ['-I', folder])];
  const forFirst = [...forAll, ...(entry ? ['-E', entry] : []), ...(profile ? ['-T', profile] : [])];
  const files = project.files.map((file, index) => {
    const added = index === 0 ? forFirst : forAll;
    return added.length > 0 ? { ...file, flags: [...(file.flags ?? []), ...added] } : file;
  });
  return { ...project, files };
}
