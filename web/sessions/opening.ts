import { openExample, openWelcome } from '../examples/opening.ts';
import { ServerFault } from '../runtime/server.ts';
import { messageOf } from '../state/notices.ts';
import { openProject } from '../state/project.ts';
import { setState } from '../state/store.ts';
import { EMBEDDED, readAddress } from './address.ts';
import { findDraft, openDraft } from './drafts.ts';
import { fetchRevision, type Revision } from './routes.ts';

export function openRevision({ id, revision, project, view }: Revision): void {
  openProject(project, { session: { id, revision }, view });
}

function explain(error: unknown): string {
  const unknown = error instanceof ServerFault && [400, 404].includes(error.status);
  return unknown
    ? 'There is no session at this link. It may be mistyped, or its owner may have deleted it.'
    : `This link could not be opened. ${messageOf(error)}`;
}

/** In order: this tab's unsaved work, what the address names, the latest unsaved work, the welcome example. */
export async function openFromAddress(): Promise<void> {
  const { link, example, draft: ownDraft } = readAddress();
  const named = link !== undefined || example !== undefined;
  const draft = EMBEDDED || (named && !ownDraft) ? undefined : await findDraft(ownDraft);
  try {
    if (draft) await openDraft(draft, { reloaded: ownDraft !== undefined });
    else if (link) openRevision(await fetchRevision(link.id, link.revision));
    else if (example) await openExample(example);
    else openWelcome();
  } catch (error) {
    setState({ deadEnd: explain(error) });
  }
}
