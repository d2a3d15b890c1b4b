import { useState } from 'react';
import { Button } from '../components/Button.tsx';
import { Dialog } from '../components/Dialog.tsx';
import { Empty } from '../components/layout.tsx';
import { useAsync } from '../components/useAsync.ts';
import { attempt } from '../state/notices.ts';
import { type SessionLink, useStore } from '../state/store.ts';
import { closeDialog } from '../state/workbench.ts';
import { Entry } from './Entry.tsx';
import { openRevision } from './opening.ts';
import { ProjectDiff } from './ProjectDiff.tsx';
import { fetchRevision, listRevisions, type RevisionSummary } from './routes.ts';

/** A revision's number, or the edits made since the open one. */
type Choice = number | 'unsaved';

function Changes({ session, choice }: { session: SessionLink; choice: Choice }) {
  const project = useStore((state) => state.project);
  const { value, fault } = useAsync(() => {
    const older = choice === 'unsaved' ? session.revision : choice - 1;
    return Promise.all([
      older > 0 ? fetchRevision(session.id, older) : undefined,
      choice === 'unsaved' ? undefined : fetchRevision(session.id, choice),
    ]);
  }, [session, choice]);
  if (!value) return <Empty>{fault ?? 'Loading…'}</Empty>;
  const [before, after] = value;
  return (
    <div className="stack revision-changes">
      <div className="inline">
        <p className="spacer muted">{before ? `Changes since revision ${before.revision}` : 'The first revision'}</p>
        {after && (
          <Button
            onClick={() => {
              openRevision(after);
              closeDialog();
            }}
          >
            Open revision {after.revision}
          </Button>
        )}
      </div>
      <ProjectDiff before={before?.project} after={after?.project ?? project} />
    </div>
  );
}

export function HistoryDialog({ session }: { session: SessionLink }) {
  const edited = useStore((state) => state.edited);
  const [choice, choose] = useState<Choice>(edited ? 'unsaved' : session.revision);
  const { value: newest = [], fault } = useAsync(() => listRevisions(session.id), [session.id]);
  const [older, setOlder] = useState<RevisionSummary[]>([]);
  const revisions = [...newest, ...older];
  const oldest = revisions.at(-1)?.revision ?? 1;
  const showOlder = async (): Promise<void> => setOlder([...older, ...(await listRevisions(session.id, oldest))]);
  return (
    <Dialog title="Revision history" wide>
      <div className="revisions">
        <nav aria-label="Revisions">
          {fault && <p className="severity-error">{fault}</p>}
          {edited && <Entry title="Unsaved changes" current={choice === 'unsaved'} onOpen={() => choose('unsaved')} />}
          {revisions.map(({ revision, createdAt, thumbnailUrl }) => (
            <Entry
              key={revision}
              title={`Revision ${revision}${revision === session.revision ? ' (open)' : ''}`}
              time={Date.parse(createdAt)}
              picture={thumbnailUrl ?? undefined}
              current={choice === revision}
              onOpen={() => choose(revision)}
            />
          ))}
          {oldest > 1 && <Button onClick={() => attempt(showOlder)}>Show older</Button>}
        </nav>
        <Changes session={session} choice={choice} />
      </div>
    </Dialog>
  );
}
