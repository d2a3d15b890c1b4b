import { Variable } from 'lucide-react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';
import { VariablesPane } from './VariablesPane.tsx';

export default {
  panes: [
    {
      id: 'variables',
      title: 'Variables',
      icon: Variable,
      component: whileDebugging(VariablesPane),
      place: 'inspect',
      order: 10,
    },
  ],
} satisfies Extension;
