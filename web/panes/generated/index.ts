import { Braces, ListTree } from 'lucide-react';
import { lazy } from 'react';
import type { Extension } from '../../extensions/extension.ts';
import { markLinkedLine } from './link.ts';

const IrPane = lazy(async () => ({ default: (await import('./GeneratedPane.tsx')).IrPane }));
const WgslPane = lazy(async () => ({ default: (await import('./GeneratedPane.tsx')).WgslPane }));

export default {
  panes: [
    { id: 'ir', title: 'IR', icon: ListTree, component: IrPane, place: 'output', order: 80 },
    { id: 'wgsl', title: 'WGSL', icon: Braces, component: WgslPane, place: 'output', order: 81 },
  ],
  editor: markLinkedLine,
} satisfies Extension;
