import { FileCode } from 'lucide-react';
import type { Extension } from '../../extensions/extension.ts';
import { FILE_COMMANDS, NEW_FILE } from './file-commands.tsx';
import { SourcePane } from './SourcePane.tsx';

export default {
  panes: [{ id: 'source', title: 'Source', icon: FileCode, component: SourcePane, place: 'source', order: 0 }],
  commands: [NEW_FILE, ...FILE_COMMANDS],
} satisfies Extension;
