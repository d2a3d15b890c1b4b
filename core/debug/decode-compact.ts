import { COMPACT } from '../passes/trace/layout.ts';
import type { TraceMap } from '../passes/trace/trace-map.ts';
import { StepCollector, type Steps } from './steps.ts';

const RUN_MASK = 2 ** COMPACT.runBits - 1;

/** Stops at the first record that is not whole. */
export function decodeCompact(map: TraceMap, buffer: Uint32Array): Steps[] {
  const invocations = new Map<number, StepCollector>();
  const end = Math.min(buffer.length, COMPACT.headerWords + buffer[0]);
  for (let at: number = COMPACT.headerWords; at < end; ) {
    const invocation = buffer[at] >>> COMPACT.runBits;
    const run = map.runs[(buffer[at] & RUN_MASK) - 1];
    const start = at + 1;
    at = start + (run?.wordCount ?? COMPACT.identityWords);
    if (at > end) break;
    const steps = invocations.get(invocation);
    if (!steps) {
      invocations.set(invocation, new StepCollector(map, [buffer[start], buffer[start + 1], buffer[start + 2]]));
      continue;
    }
    if (!run) break;
    let word = 0;
    for (const site of run.sites) {
      for (let left = map.sites[site].wordCount; left > 0; left--) steps.words.push(buffer[start + run.places[word++]]);
      steps.add(site, start);
    }
  }
  return [...invocations.values()].map((steps) => steps.finish());
}
