import type { Command } from '../../extensions/extension.ts';
import { openDialog } from '../../state/workbench.ts';
import { CapturesDialog } from './CapturesDialog.tsx';
import { takeCapture } from './captures.ts';

export const CAPTURE: Command = {
  title: 'Capture this frame',
  keys: ['Alt+KeyC'],
  enabled: ({ frame }) => frame !== undefined,
  run: takeCapture,
};

export const SHOW_CAPTURES: Command = { title: 'Show captures', run: () => openDialog(<CapturesDialog />) };
