import '../zod-setup.ts';
import { prettifyError } from 'zod';
import { Project } from '../../core/project/schema.ts';
import { notify } from '../state/notices.ts';
import { EMPTY_VIEW, type SessionLink } from '../state/store.ts';
import { View } from '../state/view-schema.ts';
import type { Revision } from './routes.ts';

/** The server gives back exactly what was saved, by whichever client, so the defaults are filled in here. */
export function readRevision(saved: SessionLink & { project: unknown; view: unknown }): Revision {
  const { data: project, error } = Project.safeParse(saved.project);
  if (error) throw new Error(`It does not hold a valid project: ${prettifyError(error)}`);
  const { data: view } = View.safeParse(saved.view ?? {});
  if (!view) notify('warning', 'This link’s view is of a kind that this version cannot read, so only its files open.');
  return { id: saved.id, revision: saved.revision, project, view: view ?? EMPTY_VIEW };
}
