import { ScanEye } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { InspectorPane } from './InspectorPane.tsx';
import './textures.css';

export default {
  panes: [
    { id: 'inspector', title: 'Texture viewer', icon: ScanEye, component: InspectorPane, place: 'output', order: 10 },
  ],
} satisfies Extension;
