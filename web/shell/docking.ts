/** The arrangement of panes: the default, the remembered one, and the commands that change it from the keyboard. */
import type { DockviewApi, DockviewGroupPanel, SerializedDockview } from 'dockview-react';
import type { Command, Pane, Place } from '../extensions/extension.ts';
import { PANES, paneNamed } from '../extensions/registry.ts';
import { recall, remember } from '../state/preferences.ts';
import { subscribe } from '../state/store.ts';
import { focusPane } from './PaneFrame.tsx';

interface SavedLayout {
  readonly grid: SerializedDockview;
  /** Every pane that there was, to tell one that the user closed from one that is new. */
  readonly known: readonly string[];
}

/** In the order made. Each place is split from the one it names, or else added at that edge of the window. */
const PLACES = {
  source: { direction: 'left' },
  output: { direction: 'right' },
  bottom: { direction: 'below', beside: 'source' },
  inspect: { direction: 'below', beside: 'output' },
} as const satisfies Record<Place, { direction: string; beside?: Place }>;

/** Fractions of the window. `.opening` in shell.css draws the same picture before there are panes. */
const DEFAULT_SIZES = { outputWidth: 0.46, bottomHeight: 0.27, inspectHeight: 0.42 };

let dock: DockviewApi | undefined;

function groupAt(api: DockviewApi, place: Place): DockviewGroupPanel | undefined {
  return api.panels.find(({ id }) => paneNamed(id)?.place === place)?.group;
}

function positionOf(api: DockviewApi, { place, order }: Pane) {
  const group = groupAt(api, place);
  if (group) {
    const index = group.panels.filter(({ id }) => (paneNamed(id)?.order ?? 0) <= order).length;
    return { referenceGroup: group, index };
  }
  const { direction, beside }: { direction: (typeof PLACES)[Place]['direction']; beside?: Place } = PLACES[place];
  const referenceGroup = beside && groupAt(api, beside);
  return referenceGroup ? { referenceGroup, direction } : { direction };
}

function addPane(api: DockviewApi, pane: Pane) {
  const inactive = groupAt(api, pane.place) !== undefined;
  return api.addPanel({ id: pane.id, title: pane.title, component: 'pane', position: positionOf(api, pane), inactive });
}

function arrangeDefault(api: DockviewApi): void {
  api.clear();
  for (const place of Object.keys(PLACES)) {
    for (const pane of PANES) if (pane.place === place && !pane.startsClosed) addPane(api, pane);
  }
  groupAt(api, 'output')?.api.setSize({ width: api.width * DEFAULT_SIZES.outputWidth });
  groupAt(api, 'bottom')?.api.setSize({ height: api.height * DEFAULT_SIZES.bottomHeight });
  groupAt(api, 'inspect')?.api.setSize({ height: api.height * DEFAULT_SIZES.inspectHeight });
  groupAt(api, 'source')?.api.setActive();
}

/** Gives whether there was a layout worth restoring. */
function arrangeSaved(api: DockviewApi): boolean {
  const saved = recall<SavedLayout>('layout');
  if (!saved) return false;
  try {
    api.fromJSON(saved.grid);
    for (const panel of api.panels) if (!paneNamed(panel.id)) api.removePanel(panel);
    for (const pane of PANES) if (!pane.startsClosed && !saved.known.includes(pane.id)) addPane(api, pane);
    return api.panels.length > 0;
  } catch {
    return false;
  }
}

function show(api: DockviewApi, pane: Pane, focus: boolean): void {
  const panel = api.getPanel(pane.id) ?? addPane(api, pane);
  if (focus && api.hasMaximizedGroup() && !panel.api.isMaximized()) api.exitMaximizedGroup();
  // Making a group active would take the keyboard from wherever the user is typing.
  if (focus) panel.api.setActive();
  else panel.group.model.openPanel(panel, { skipSetGroupActive: true });
  if (focus) focusPane(pane.id);
}

/** Fills a new dock, and gives the function that lets go of it. */
export function attachDock(api: DockviewApi): () => void {
  dock = api;
  if (!arrangeSaved(api)) arrangeDefault(api);
  const saving = api.onDidLayoutChange(() =>
    remember('layout', { grid: api.toJSON(), known: PANES.map(({ id }) => id) } satisfies SavedLayout),
  );
  const unsubscribe = subscribe(
    ({ paneToShow }) => paneToShow,
    (request) => {
      const pane = request && paneNamed(request.id);
      if (pane) show(api, pane, request.focus);
    },
    { fireImmediately: true },
  );
  return () => {
    saving.dispose();
    unsubscribe();
    dock = undefined;
  };
}

function neighbour<Item>(items: readonly Item[], item: Item | undefined, step: number): Item | undefined {
  return items[((item ? items.indexOf(item) : 0) + step + items.length) % items.length];
}

function goTo(api: DockviewApi, id: string | undefined): void {
  const pane = id === undefined ? undefined : paneNamed(id);
  if (pane) show(api, pane, true);
}

export function toggleMaximized(group: DockviewGroupPanel | undefined): void {
  if (group?.api.isMaximized()) group.api.exitMaximized();
  else group?.api.maximize();
}

function layoutCommand(title: string, keys: string | undefined, run: (api: DockviewApi) => void): Command {
  return { title, keys: keys ? [keys] : undefined, enabled: () => dock !== undefined, run: () => dock && run(dock) };
}

export const LAYOUT_COMMANDS: readonly Command[] = [
  layoutCommand('Focus the next group', 'F6', (api) =>
    goTo(api, neighbour(api.groups, api.activeGroup, 1)?.activePanel?.id),
  ),
  layoutCommand('Focus the previous group', 'Shift+F6', (api) =>
    goTo(api, neighbour(api.groups, api.activeGroup, -1)?.activePanel?.id),
  ),
  layoutCommand('Next pane in this group', 'Alt+BracketRight', (api) =>
    goTo(api, neighbour(api.activeGroup?.panels ?? [], api.activePanel, 1)?.id),
  ),
  layoutCommand('Move this pane to the next group', undefined, (api) =>
    api.activePanel?.api.moveTo({ group: neighbour(api.groups, api.activeGroup, 1) }),
  ),
  layoutCommand('Maximize or restore this group', 'Alt+KeyM', (api) => toggleMaximized(api.activeGroup)),
  layoutCommand('Close this pane', undefined, (api) => api.activePanel?.api.close()),
  layoutCommand('Reset the layout', undefined, arrangeDefault),
];
