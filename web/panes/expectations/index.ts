import { ListChecks } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { subscribe } from '../../state/store.ts';
import { showPane } from '../../state/workbench.ts';
import { ExpectationsPane } from './ExpectationsPane.tsx';

export default {
  panes: [
    {
      id: 'expectations',
      title: 'Expectations',
      icon: ListChecks,
      component: ExpectationsPane,
      place: 'bottom',
      order: 90,
      startsClosed: true,
    },
  ],
  activate: () =>
    subscribe(
      ({ project, opening }) => project.expectations.length > 0 && opening,
      (expected) => expected && showPane('expectations'),
      { fireImmediately: true },
    ),
} satisfies Extension;
