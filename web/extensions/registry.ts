import type { Extension, Pane } from './extension.ts';

export const EXTENSIONS: readonly Extension[] = Object.values(
  import.meta.glob<Extension>('../panes/*/index.ts', { eager: true, import: 'default' }),
);

export const PANES: readonly Pane[] = EXTENSIONS.flatMap(({ panes = [] }) => panes).sort((a, b) => a.order - b.order);

export function paneNamed(id: string): Pane | undefined {
  return PANES.find((pane) => pane.id === id);
}
