import { Box } from 'lucide-react';
import { lazy } from 'react';
import type { Extension } from '../../extensions/extension.ts';

export default {
  panes: [
    {
      id: 'mesh',
      title: 'Mesh',
      icon: Box,
      component: lazy(() => import('./MeshPane.tsx')),
      place: 'bottom',
      order: 55,
    },
  ],
} satisfies Extension;
