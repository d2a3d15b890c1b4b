import { Columns3 } from 'lucide-react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';
import { LanesPane } from './LanesPane.tsx';

export default {
  panes: [
    {
      id: 'lanes',
      title: 'Lanes',
      icon: Columns3,
      component: whileDebugging(LanesPane),
      place: 'bottom',
      order: 33,
      startsClosed: true,
    },
  ],
} satisfies Extension;
