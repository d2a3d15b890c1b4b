import { firstNonFinite, nextStop, type Stop } from '../../../core/debug/breaks.ts';
import type { Direction, Navigator } from '../../../core/debug/navigation.ts';
import type { LinePlace } from '../../../core/debug/sites.ts';
import { editBreakpoint, toggleBreakpoint } from '../../debugger/breakpoints.tsx';
import { currentPosition, type Position, useDebugger } from '../../debugger/store.ts';
import { showHeatMap } from '../../debugger/tools.ts';
import { goToStep } from '../../debugger/tracing.ts';
import type { Command } from '../../extensions/extension.ts';
import { notify } from '../../state/notices.ts';
import { getState } from '../../state/store.ts';
import { select } from '../../state/view.ts';

export function stopBeyond(navigator: Navigator, from: number, direction: Direction): Stop | undefined {
  return nextStop(navigator, getState().view, from, direction, useDebugger.getState().surroundings);
}

function atCursor(title: string, keys: string, run: (place: LinePlace) => void): Command {
  return {
    title,
    keys: [keys],
    enabled: ({ cursor }) => cursor !== undefined,
    run() {
      const { cursor } = getState();
      if (cursor) run(cursor);
    },
  };
}

function whileStepping(title: string, keys: string[], run: (position: Position) => unknown): Command {
  return {
    title,
    keys: keys.length > 0 ? keys : undefined,
    // A recording under way keeps the keys, or F5 would reload the page.
    enabled: ({ view }) => view.selection !== undefined,
    run() {
      const position = currentPosition();
      return position && run(position);
    },
  };
}

const stepping = (title: string, keys: string, how: 'into' | 'over' | 'out', direction: Direction): Command =>
  whileStepping(title, [keys], ({ navigator, step }) => goToStep(navigator[how](step, direction)));

const continuing = (title: string, keys: string, direction: Direction): Command =>
  whileStepping(title, [keys], ({ navigator, step, timeline }) => {
    const found = stopBeyond(navigator, step, direction);
    goToStep(found?.step ?? (direction > 0 ? timeline.length - 1 : navigator.first), found?.reason);
  });

export const CONTINUE = continuing('Continue', 'F5', 1);
export const CONTINUE_BACK = continuing('Continue backwards', 'Alt+F5', -1);
export const STEP_OVER = stepping('Step over', 'F10', 'over', 1);
export const STEP_BACK = stepping('Step back', 'Shift+F10', 'over', -1);
export const STEP_INTO = stepping('Step into', 'F11', 'into', 1);
export const STEP_OUT = stepping('Step out', 'Shift+F11', 'out', 1);
const RESTART = whileStepping('Go to the first step', ['$mod+Shift+F5'], ({ navigator }) => goToStep(navigator.first));
const RUN_TO_CURSOR = whileStepping('Run to cursor', ['$mod+F10'], ({ navigator, step }) => {
  const { cursor } = getState();
  const found = cursor && navigator.toLine(step, cursor);
  if (found === undefined) notify('info', 'This invocation takes no step on that line.');
  else goToStep(found);
});
export const STOP: Command = {
  title: 'Stop debugging',
  keys: ['Shift+F5'],
  enabled: ({ view }) => view.selection !== undefined,
  run: () => select(undefined),
};

export const COMMANDS: readonly Command[] = [
  CONTINUE,
  CONTINUE_BACK,
  STEP_OVER,
  STEP_BACK,
  STEP_INTO,
  stepping('Step back into', 'Alt+F11', 'into', -1),
  STEP_OUT,
  RUN_TO_CURSOR,
  RESTART,
  STOP,
  whileStepping('Go to the first NaN or infinity', [], ({ timeline }) => {
    const found = firstNonFinite(timeline);
    if (found) goToStep(found.step, found.reason);
    else notify('info', 'No variable of this invocation holds a NaN or an infinity.');
  }),
  whileStepping('Show a heat map of steps', [], showHeatMap),
  atCursor('Toggle breakpoint', 'F9', toggleBreakpoint),
  atCursor('Edit breakpoint…', 'Shift+F9', editBreakpoint),
];
