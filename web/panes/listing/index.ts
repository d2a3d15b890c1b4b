import { FileDigit } from 'lucide-react';
import { lazy } from 'react';
import { whileDebugging } from '../../debugger/Debugging.tsx';
import type { Extension } from '../../extensions/extension.ts';

const ListingPane = lazy(() => import('./ListingPane.tsx'));

export default {
  panes: [
    {
      id: 'listing',
      title: 'Listing',
      icon: FileDigit,
      component: whileDebugging(ListingPane),
      place: 'output',
      order: 20,
      startsClosed: true,
    },
  ],
} satisfies Extension;
