import { ListOrdered } from 'lucide-react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';
import { StepsPane } from './StepsPane.tsx';

export default {
  panes: [
    {
      id: 'steps',
      title: 'Steps',
      icon: ListOrdered,
      component: whileDebugging(StepsPane),
      place: 'bottom',
      order: 32,
      startsClosed: true,
    },
  ],
} satisfies Extension;
