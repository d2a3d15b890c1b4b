import { CircleAlert } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { ProblemsPane } from './ProblemsPane.tsx';

export default {
  panes: [
    {
      id: 'problems',
      title: 'Problems',
      icon: CircleAlert,
      component: ProblemsPane,
      place: 'bottom',
      order: 10,
      badge: ({ diagnostics }) => diagnostics.length,
    },
  ],
} satisfies Extension;
