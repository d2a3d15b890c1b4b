import type { Direction, Navigator } from '../../../core/debug/navigation.ts';
import { type LinePlace, sameLine } from '../../../core/debug/sites.ts';
import { getState } from '../../state/store.ts';
import { updateView } from '../../state/view.ts';

export function toggleBreakpoint({ file, line }: LinePlace): void {
  const { breakpoints } = getState().view;
  const others = breakpoints.filter((each) => !sameLine(each, { file, line }));
  updateView({ breakpoints: others.length < breakpoints.length ? others : [...others, { file, line }] });
}

export function nextBreak(navigator: Navigator, from: number, direction: Direction) {
  const steps = getState().view.breakpoints.flatMap((each) => [...navigator.visitsOf(each)]);
  const [step] = steps.filter((each) => (each - from) * direction > 0).sort((a, b) => (a - b) * direction);
  return step === undefined ? undefined : { step, reason: 'Breakpoint' };
}
