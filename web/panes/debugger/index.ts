import { startTracing } from '../../debugger/tracing.ts';
import type { Extension } from '../../extensions/extension.ts';
import { COMMANDS } from './commands.ts';
import { DebugBar } from './DebugBar.tsx';
import { markBreakpoints } from './editor-breakpoints.ts';
import { markSteps } from './editor-marks.ts';
import './stepping.css';

export default {
  commands: COMMANDS,
  toolbar: DebugBar,
  activate: () => startTracing(() => ({})),
  editor(context) {
    markSteps(context);
    markBreakpoints(context);
  },
} satisfies Extension;
