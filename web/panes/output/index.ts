import { Image } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { NEXT_FRAME, PAUSE, PLAY, RESTART, SAVE_COMMANDS, USE_CPU, USE_WEBGPU } from './commands.ts';
import { OutputPane } from './OutputPane.tsx';

export default {
  panes: [{ id: 'output', title: 'Output', icon: Image, component: OutputPane, place: 'output', order: 0 }],
  commands: [PLAY, PAUSE, NEXT_FRAME, RESTART, ...SAVE_COMMANDS, USE_CPU, USE_WEBGPU],
} satisfies Extension;
