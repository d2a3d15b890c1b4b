import { Binary } from 'lucide-react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';
import { RecordsPane } from './RecordsPane.tsx';

export default {
  panes: [
    {
      id: 'records',
      title: 'Records',
      icon: Binary,
      component: whileDebugging(RecordsPane),
      place: 'bottom',
      order: 37,
      startsClosed: true,
    },
  ],
} satisfies Extension;
