import { Binary, Ellipsis, FilePlus, Lock, Plus } from 'lucide-react';
import { lazy } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { Boundary } from '../../components/Boundary.tsx';
import { Button } from '../../components/Button.tsx';
import { CommandButton } from '../../components/CommandButton.tsx';
import { Empty } from '../../components/layout.tsx';
import { Menu } from '../../components/Menu.tsx';
import { SeverityIcon } from '../../components/SeverityIcon.tsx';
import { Tabs } from '../../components/Tabs.tsx';
import { runCommand } from '../../extensions/commands.ts';
import { openSource, sourcesOf } from '../../state/sources.ts';
import { useStore } from '../../state/store.ts';
import { updateView } from '../../state/view.ts';
import { FILE_COMMANDS, NEW_FILE } from './file-commands.tsx';
import { SourcePreview } from './SourcePreview.tsx';

const SourceEditor = lazy(() => import('./SourceEditor.tsx'));

export function SourcePane() {
  const state = useStore(
    useShallow(({ project, prepared, view, diagnostics }) => ({ project, prepared, view, diagnostics })),
  );
  const open = openSource(state);
  if (!open) {
    return (
      <Empty icon={FilePlus} action={<Button onClick={() => runCommand(NEW_FILE)}>New file</Button>}>
        This project has no files. Drop a shader anywhere on the page, or start one.
      </Empty>
    );
  }
  const tabs = sourcesOf(state).map(({ name, derived }) => ({
    id: name,
    face: (
      <>
        {derived && <Lock role="img" aria-label="read-only" />}
        {name}
        {state.diagnostics.some(({ file, severity }) => file === name && severity === 'error') && (
          <SeverityIcon severity="error" label="has errors" />
        )}
      </>
    ),
  }));
  return (
    <>
      <div className="toolbar file-tabs">
        <Tabs label="Files" tabs={tabs} value={open.name} onChange={(file) => updateView({ file })} />
        <CommandButton command={NEW_FILE} icon={Plus} />
        <span className="spacer" />
        <Menu label="File actions" groups={[FILE_COMMANDS]}>
          <Ellipsis aria-hidden />
        </Menu>
      </div>
      {open.text === undefined ? (
        <Empty icon={Binary}>{open.name} is not text. A compiled shader’s listing has a tab of its own.</Empty>
      ) : (
        <Boundary loading={<SourcePreview />}>
          <SourceEditor />
        </Boundary>
      )}
    </>
  );
}
