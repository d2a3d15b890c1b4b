import { ScrollText } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { LogPane } from './LogPane.tsx';

export default {
  panes: [
    {
      id: 'log',
      title: 'Log',
      icon: ScrollText,
      component: LogPane,
      place: 'bottom',
      order: 20,
      badge: ({ frame }) => frame?.log.length ?? 0,
    },
  ],
} satisfies Extension;
