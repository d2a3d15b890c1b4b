import { Bug } from 'lucide-react';
import type { ComponentType } from 'react';
import { nameOfInvocation } from '../../core/debug/invocations.ts';
import { Empty } from '../components/layout.tsx';
import { type Position, useDebugger } from './store.ts';
import './debugger.css';

/** Why there is no step to show. */
export function useExcuse(): string {
  return useDebugger(({ fault, recording, trace }) => {
    if (recording) return 'Recording…';
    if (!trace) return fault ?? 'Click a pixel, or choose a thread under the picture, to step through its shader.';
    const name = nameOfInvocation(trace.selection);
    if (!trace.recording) return `Nothing in this frame runs a ${trace.selection.stage} shader.`;
    return trace.selection.stage === 'pixel' ? `${name} is not covered by this draw.` : `${name} did not run.`;
  });
}

/** Makes a pane of a component that needs a step. */
export function whileDebugging(Body: ComponentType<{ position: Position }>): ComponentType {
  return function Debugging() {
    const position = useDebugger((state) => state.position);
    const excuse = useExcuse();
    return position ? <Body position={position} /> : <Empty icon={Bug}>{excuse}</Empty>;
  };
}
