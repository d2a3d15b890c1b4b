import { CircleHelp } from 'lucide-react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';
import { WhyPane } from './WhyPane.tsx';

export default {
  panes: [
    {
      id: 'why',
      title: 'Why',
      icon: CircleHelp,
      component: whileDebugging(WhyPane),
      place: 'bottom',
      order: 30,
      startsClosed: true,
    },
  ],
} satisfies Extension;
