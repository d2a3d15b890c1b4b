/** A project as a zip: its files as they are, beside a `project.json` that names them. */
import { unzipSync, zipSync } from 'fflate';
import { fromBase64 } from '../../core/project/bytes.ts';
import type { Upload } from '../../core/project/import/import-files.ts';
import { PROJECT_LIMITS } from '../../core/project/limits.ts';
import type { Project } from '../../core/project/schema.ts';
import { MANIFEST } from './importing.ts';

const MOST_UNPACKED_MIB = 128;

/** A shared project may name its files anything; one that would unpack outside its folder stays in the manifest. */
function isSafePath(name: string): boolean {
  const isPlain = (part: string): boolean => /^[^\p{Cc}\\:*?"<>|]+$/u.test(part) && !/^\.+$/.test(part);
  return name.toLowerCase() !== MANIFEST && name !== '__proto__' && name.split('/').every(isPlain);
}

export function packProject(project: Project): Uint8Array {
  const encoder = new TextEncoder();
  const files = project.files.map((file) => (isSafePath(file.name) ? { name: file.name, flags: file.flags } : file));
  const entries = project.files
    .filter(({ name }) => isSafePath(name))
    .map((file) => [file.name, 'text' in file ? encoder.encode(file.text) : fromBase64(file.base64)]);
  const manifest = encoder.encode(`${JSON.stringify({ ...project, files }, null, 2)}\n`);
  return zipSync(Object.fromEntries([[MANIFEST, manifest], ...entries]));
}

export function unpackArchive({ name, bytes }: Upload): Upload[] {
  let [count, size] = [0, 0];
  const wanted = ({ name: path, originalSize }: { name: string; originalSize: number }): boolean => {
    if (/\/$|(^|\/)(\.|__MACOSX)|\.png$/i.test(path)) return false;
    size += originalSize;
    if (size > MOST_UNPACKED_MIB * 2 ** 20) throw new Error(`it unpacks to more than ${MOST_UNPACKED_MIB} MiB`);
    if (++count > PROJECT_LIMITS.files + 1) throw new Error(`it holds more than ${PROJECT_LIMITS.files} files`);
    return true;
  };
  let entries: [string, Uint8Array][];
  try {
    entries = Object.entries(unzipSync(bytes, { filter: wanted }));
    if (entries.length === 0) throw new Error('it holds no files');
  } catch (error) {
    throw new Error(`${name} cannot be opened: ${(error as Error).message}.`, { cause: error });
  }
  // Zipping a folder puts its name before every file's.
  const [folder = ''] = /^[^/]+\//.exec(entries[0][0]) ?? [];
  const skipped = entries.every(([path]) => path.startsWith(folder)) ? folder.length : 0;
  return entries.map(([path, contents]) => ({ name: path.slice(skipped), bytes: contents }));
}
