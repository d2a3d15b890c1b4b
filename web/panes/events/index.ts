import { ListTree, SlidersHorizontal } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { CaptureBar } from './CaptureBar.tsx';
import { collectScriptCaptures, openCaptureFile } from './captures.ts';
import { CAPTURE, SHOW_CAPTURES } from './commands.tsx';
import { EventPane } from './EventPane.tsx';
import { EventsPane } from './EventsPane.tsx';
import { ViewsOverlay } from './ViewsOverlay.tsx';
import './events.css';

export default {
  panes: [
    { id: 'events', title: 'Events', icon: ListTree, component: EventsPane, place: 'bottom', order: 20 },
    {
      id: 'event',
      title: 'Event state',
      icon: SlidersHorizontal,
      component: EventPane,
      place: 'inspect',
      order: 50,
      startsClosed: true,
    },
  ],
  commands: [CAPTURE, SHOW_CAPTURES],
  toolbar: CaptureBar,
  outputOverlay: ViewsOverlay,
  activate: collectScriptCaptures,
  openFile: openCaptureFile,
} satisfies Extension;
