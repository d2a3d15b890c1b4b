import { Spline } from 'lucide-react';
import { lazy } from 'react';
import type { Extension } from '../../extensions/extension.ts';
import { type State, subscribe } from '../../state/store.ts';
import { showPane } from '../../state/workbench.ts';
import { HeatMap } from './HeatMap.tsx';

function debugsRays({ view, prepared }: State): boolean {
  const shapes = prepared?.pipelines.flatMap(({ resources }) => resources.map(({ shape }) => shape.kind));
  return Boolean(view.selection && shapes?.includes('accelerationStructure'));
}

export default {
  panes: [
    {
      id: 'rays',
      title: 'Rays',
      icon: Spline,
      component: lazy(() => import('./RaysPane.tsx')),
      place: 'bottom',
      order: 50,
      startsClosed: true,
    },
  ],
  outputOverlay: HeatMap,
  activate: () => void subscribe(debugsRays, (debugs) => debugs && showPane('rays'), { fireImmediately: true }),
} satisfies Extension;
