/** The writes to one part of a variable, through time. */
import type { Span } from '../passes/trace/trace-map.ts';
import type { Cell } from './cell.ts';
import type { Part } from './parts.ts';
import { countUpTo } from './site-index.ts';
import { overlap, sitesWriting } from './sites.ts';
import type { Timeline } from './timeline.ts';
import { partValue } from './written.ts';

const writes = (timeline: Timeline, step: number, span: Span): boolean =>
  timeline.spansAt(step).some((each) => overlap(each, span));

export function stepsWriting(timeline: Timeline, span: Span): Uint32Array {
  const steps = timeline.index.stepsOfAll(sitesWriting(timeline.map, span.variable));
  return steps.filter((step) => writes(timeline, step, span));
}

/** Up to and including `step`; -1 if there is none. */
export function lastWrite(timeline: Timeline, span: Span, step: number): number {
  let last = -1;
  for (const site of sitesWriting(timeline.map, span.variable)) {
    const steps = timeline.index.stepsOf(site);
    let at = countUpTo(steps, step) - 1;
    while (steps[at] > last && !writes(timeline, steps[at], span)) at--;
    last = Math.max(last, steps[at] ?? -1);
  }
  return last;
}

export interface History {
  readonly writeCount: number;
  /** Evenly spread over the writes, with the first and the last. */
  readonly samples: readonly { readonly step: number; readonly cell: Cell }[];
}

export function historyOf(timeline: Timeline, part: Part, mostSamples: number): History {
  const steps = stepsWriting(timeline, part);
  const count = Math.min(steps.length, mostSamples);
  const stateAt = timeline.walker();
  const samples = Array.from({ length: count }, (_, index) => {
    const step = steps[Math.round((index * (steps.length - 1)) / Math.max(count - 1, 1))];
    const cell = partValue(stateAt(step), part);
    return cell ? [{ step, cell }] : [];
  });
  return { writeCount: steps.length, samples: samples.flat() };
}
