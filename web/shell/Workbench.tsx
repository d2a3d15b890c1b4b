import '../zod-setup.ts';
import { Link2Off } from 'lucide-react';
import { useSyncExternalStore } from 'react';
import { Boundary } from '../components/Boundary.tsx';
import { Button } from '../components/Button.tsx';
import { Empty } from '../components/layout.tsx';
import { openWelcome } from '../examples/opening.ts';
import { EXTENSIONS } from '../extensions/registry.ts';
import { EMBEDDED } from '../sessions/address.ts';
import { useStore } from '../state/store.ts';
import { Compact } from './Compact.tsx';
import { COMMANDS } from './commands.tsx';
import Dock from './Dock.tsx';
import { DropZone } from './DropZone.tsx';
import { bindKeys } from './keyboard.ts';
import { Notices } from './Notices.tsx';
import { StatusBar } from './StatusBar.tsx';
import { EmbedBar, TopBar } from './TopBar.tsx';

/** As in shell.css. */
const NARROW = matchMedia('(width < 860px)');

function onNarrowChange(listener: () => void): () => void {
  NARROW.addEventListener('change', listener);
  return () => NARROW.removeEventListener('change', listener);
}

function Panes() {
  const narrow = useSyncExternalStore(onNarrowChange, () => NARROW.matches);
  const deadEnd = useStore((state) => state.deadEnd);
  if (deadEnd === undefined) return narrow || EMBEDDED ? <Compact /> : <Dock />;
  const actions = (
    <div className="inline">
      <Button onClick={() => location.reload()}>Try again</Button>
      <Button variant="primary" onClick={openWelcome}>
        Open the playground
      </Button>
    </div>
  );
  return (
    <Empty icon={Link2Off} action={actions}>
      <span role="alert">{deadEnd}</span>
    </Empty>
  );
}

function OpenDialog() {
  const dialog = useStore((state) => state.dialog);
  return dialog ? <Boundary loading={null}>{dialog}</Boundary> : null;
}

const TOOLBARS = EXTENSIONS.flatMap(({ toolbar: Toolbar }, index) => (Toolbar ? [<Toolbar key={index} />] : []));

export function activateExtensions(): void {
  bindKeys(COMMANDS);
  for (const { activate } of EXTENSIONS) activate?.();
}

export function Workbench() {
  return (
    <div className="shell">
      {EMBEDDED ? <EmbedBar /> : <TopBar />}
      <main>
        <Boundary loading={null}>{TOOLBARS}</Boundary>
        <div className="panes">
          <Panes />
        </div>
      </main>
      <StatusBar />
      <OpenDialog />
      <Notices />
      <DropZone />
    </div>
  );
}
