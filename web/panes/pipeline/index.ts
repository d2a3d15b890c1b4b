import { Workflow } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { PipelinePane } from './PipelinePane.tsx';

export default {
  panes: [{ id: 'pipeline', title: 'Pipeline', icon: Workflow, component: PipelinePane, place: 'inspect', order: 60 }],
} satisfies Extension;
