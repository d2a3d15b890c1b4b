import type { Command } from '../extensions/extension.ts';
import { notify } from '../state/notices.ts';
import { getState, type State } from '../state/store.ts';
import { openDialog } from '../state/workbench.ts';
import { HistoryDialog } from './HistoryDialog.tsx';
import { SessionsDialog } from './SessionsDialog.tsx';
import { ShareDialog } from './ShareDialog.tsx';
import { fork, save } from './saving.tsx';

const isSaved = ({ session }: State): boolean => session !== undefined;

export const SHARE: Command = {
  title: 'Share…',
  async run() {
    const session = await save();
    if (session) openDialog(<ShareDialog session={session} />);
  },
};

export const SESSION_COMMANDS: readonly Command[] = [
  {
    title: 'Save',
    keys: ['$mod+KeyS'],
    async run() {
      const session = await save();
      if (session) notify('success', `Saved as revision ${session.revision}.`);
    },
  },
  SHARE,
  { title: 'Fork', enabled: isSaved, run: fork },
  {
    title: 'Revision history…',
    enabled: isSaved,
    run() {
      const { session } = getState();
      if (session) openDialog(<HistoryDialog session={session} />);
    },
  },
  { title: 'My sessions…', run: () => openDialog(<SessionsDialog />) },
];
