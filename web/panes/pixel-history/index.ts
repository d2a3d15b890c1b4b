import { Layers } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { PixelHistoryPane } from './PixelHistoryPane.tsx';

export default {
  panes: [
    {
      id: 'pixel-history',
      title: 'Pixel history',
      icon: Layers,
      component: PixelHistoryPane,
      place: 'bottom',
      order: 34,
      startsClosed: true,
    },
  ],
} satisfies Extension;
