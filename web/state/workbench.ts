import type { ReactNode } from 'react';
import { setState } from './store.ts';

/** Brings a pane to the front of its group, opening it if it was closed. */
export function showPane(id: string, { focus = false } = {}): void {
  setState({ paneToShow: { id, focus } });
}

export function openDialog(dialog: ReactNode): void {
  setState({ dialog });
}

export function closeDialog(): void {
  setState({ dialog: undefined });
}
