import { Table2 } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { BuffersPane } from './BuffersPane.tsx';

export default {
  panes: [{ id: 'buffers', title: 'Buffers', icon: Table2, component: BuffersPane, place: 'bottom', order: 40 }],
} satisfies Extension;
