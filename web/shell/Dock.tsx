import {
  type DockviewApi,
  DockviewReact,
  type DockviewTheme,
  type IDockviewHeaderActionsProps,
  type IDockviewPanelHeaderProps,
  type IDockviewPanelProps,
} from 'dockview-react';
import { LayoutDashboard, Maximize2, Minimize2, X } from 'lucide-react';
import { useEffect, useState, useSyncExternalStore } from 'react';
import { IconButton } from '../components/Button.tsx';
import { Empty } from '../components/layout.tsx';
import { paneNamed } from '../extensions/registry.ts';
import { attachDock, toggleMaximized } from './docking.ts';
import { PaneFrame, PaneTitle } from './PaneFrame.tsx';
import 'dockview-react/dist/styles/dockview.css';
import './dock.css';

function useDockValue<Value>(event: (listener: () => void) => { dispose(): void }, read: () => Value): Value {
  return useSyncExternalStore((listener) => {
    const subscription = event(listener);
    return () => subscription.dispose();
  }, read);
}

function Panel({ api }: IDockviewPanelProps) {
  const visible = useDockValue(api.onDidVisibilityChange, () => api.isVisible);
  const pane = paneNamed(api.id);
  return visible && pane ? <PaneFrame pane={pane} /> : null;
}

function Tab({ api }: IDockviewPanelHeaderProps) {
  const pane = paneNamed(api.id);
  return (
    <div className="dock-tab inline" onPointerUp={({ button }) => button === 1 && api.close()}>
      {pane && <PaneTitle pane={pane} />}
    </div>
  );
}

function GroupActions({ containerApi, group, activePanel }: IDockviewHeaderActionsProps) {
  const maximized = useDockValue(containerApi.onDidMaximizedGroupChange, () => group.api.isMaximized());
  if (!activePanel) return null;
  return (
    <div className="dock-actions">
      <IconButton
        icon={maximized ? Minimize2 : Maximize2}
        label={`${maximized ? 'Restore' : 'Maximize'} ${activePanel.title}`}
        onClick={() => toggleMaximized(group)}
      />
      <IconButton icon={X} label={`Close ${activePanel.title}`} onClick={() => activePanel.api.close()} />
    </div>
  );
}

function Watermark() {
  return <Empty icon={LayoutDashboard}>Every pane is closed. The View menu opens them or resets the layout.</Empty>;
}

const COMPONENTS = { pane: Panel };
const THEME: DockviewTheme = { name: 'shaderscope', className: 'dock-theme', dndTabIndicator: 'line' };

export default function Dock() {
  const [api, setApi] = useState<DockviewApi>();
  useEffect(() => api && attachDock(api), [api]);
  return (
    <DockviewReact
      theme={THEME}
      components={COMPONENTS}
      defaultTabComponent={Tab}
      rightHeaderActionsComponent={GroupActions}
      watermarkComponent={Watermark}
      disableFloatingGroups
      onReady={(event) => setApi(event.api)}
    />
  );
}
