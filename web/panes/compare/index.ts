import { GitCompareArrows } from 'lucide-react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';
import { ComparePane } from './ComparePane.tsx';

export default {
  panes: [
    {
      id: 'compare',
      title: 'Compare engines',
      icon: GitCompareArrows,
      component: whileDebugging(ComparePane),
      place: 'bottom',
      order: 35,
      startsClosed: true,
    },
  ],
} satisfies Extension;
