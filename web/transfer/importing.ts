import { toBase64 } from '../../core/project/bytes.ts';
import type { Upload } from '../../core/project/import/import-files.ts';
import type { Project } from '../../core/project/schema.ts';
import { post } from '../runtime/server.ts';

export const MANIFEST = 'project.json';

export async function importOnServer(uploads: readonly Upload[], signal?: AbortSignal): Promise<Project> {
  const files = uploads.map(({ name, bytes }) => ({ name, base64: toBase64(bytes) }));
  return (await post<{ project: Project }>('import', { files }, signal)).project;
}
