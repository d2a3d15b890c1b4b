import { SlidersHorizontal } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { followLayouts } from './follow-layouts.ts';
import { openImage } from './images.ts';
import { drawAddedMeshes } from './meshes.ts';
import { ResourcesPane } from './ResourcesPane.tsx';

export default {
  panes: [
    {
      id: 'resources',
      title: 'Resources',
      icon: SlidersHorizontal,
      component: ResourcesPane,
      place: 'inspect',
      order: 5,
    },
  ],
  activate() {
    followLayouts();
    drawAddedMeshes();
  },
  openFile: openImage,
} satisfies Extension;
