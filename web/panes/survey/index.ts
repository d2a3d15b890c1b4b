import { Flame } from 'lucide-react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';
import { markHeat } from './line-heat.ts';
import { SurveyPane } from './SurveyPane.tsx';

export default {
  panes: [
    {
      id: 'survey',
      title: 'Image',
      icon: Flame,
      component: whileDebugging(SurveyPane),
      place: 'output',
      order: 10,
      startsClosed: true,
    },
  ],
  editor: markHeat,
} satisfies Extension;
