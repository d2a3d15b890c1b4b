import { useEffect, useRef } from 'react';
import { Button } from '../components/Button.tsx';
import { Dialog } from '../components/Dialog.tsx';
import { useAsync } from '../components/useAsync.ts';
import { type SessionLink, useStore } from '../state/store.ts';
import { closeDialog } from '../state/workbench.ts';
import { ProjectDiff } from './ProjectDiff.tsx';
import { fetchRevision } from './routes.ts';

interface ConflictDialogProps {
  readonly newest: SessionLink;
  onKeepBoth(): void;
  onSaveOver(): void;
  onCancel(): void;
}

export function ConflictDialog({ newest, onKeepBoth, onSaveOver, onCancel }: ConflictDialogProps) {
  const mine = useStore((state) => state.project);
  const { value: theirs, fault } = useAsync(() => fetchRevision(newest.id, newest.revision), [newest]);
  // However the dialog goes away, the save that waits on it gets exactly one answer.
  const answer = useRef(onCancel);
  useEffect(() => () => answer.current(), []);
  const choose = (choice: () => void) => (): void => {
    answer.current = choice;
    closeDialog();
  };
  return (
    <Dialog title="This session has a newer revision" wide>
      <p>
        Revision {newest.revision} (left) was saved after the one that your changes (right) started from. Neither choice
        loses anything.
      </p>
      {theirs ? <ProjectDiff before={theirs.project} after={mine} /> : <p className="spacer muted">{fault}</p>}
      <div className="dialog-actions">
        <Button onClick={closeDialog}>Cancel</Button>
        <Button onClick={choose(onSaveOver)}>Save mine as revision {newest.revision + 1}</Button>
        <Button variant="primary" data-autofocus onClick={choose(onKeepBoth)}>
          Keep both: save mine as a new session
        </Button>
      </div>
    </Dialog>
  );
}
