/** The trace of the selected invocation, and the place in it. `tracing.ts` keeps it in step with the main store. */
import { create } from 'zustand';
import { subscribeWithSelector } from 'zustand/middleware';
import type { Cell } from '../../core/debug/cell.ts';
import type { Surroundings } from '../../core/debug/environment.ts';
import type { Navigator } from '../../core/debug/navigation.ts';
import type { StackFrame, State } from '../../core/debug/state.ts';
import type { Recording, Timeline } from '../../core/debug/timeline.ts';
import type { Selection } from '../../core/passes/trace/selection.ts';
import type { Frame } from '../runtime/runner.ts';

export interface Trace {
  readonly frame: Frame;
  readonly selection: Selection;
  /** Absent if no event has the selected stage. */
  readonly recording?: Recording;
  /** Several with overdraw; none if the invocation never ran. */
  readonly timelines: readonly Timeline[];
}

export interface Position {
  readonly trace: Trace;
  readonly timeline: Timeline;
  readonly navigator: Navigator;
  readonly step: number;
  /** Just after the step. Do not advance it. */
  readonly state: State;
  /** Innermost first. */
  readonly stack: readonly StackFrame[];
}

interface DebuggerState {
  readonly recording: boolean;
  readonly fault?: string;
  readonly trace?: Trace;
  readonly position?: Position;
  /** The entry of the stack whose variables are shown. */
  readonly call: number;
  /** Why the debugger came to this step, if it was not by plain stepping. */
  readonly reason?: string;
  /** These two arrive a little after the trace. */
  readonly surroundings: Surroundings;
  readonly constantBuffers?: ReadonlyMap<string, Cell>;
}

export const useDebugger = create<DebuggerState>()(
  subscribeWithSelector((): DebuggerState => ({ recording: false, call: 0, surroundings: {} })),
);

export const usePosition = (): Position | undefined => useDebugger(({ position }) => position);
export const currentPosition = (): Position | undefined => useDebugger.getState().position;
