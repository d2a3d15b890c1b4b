/** The step that a message is about. */
import type { Site } from '../passes/trace/trace-map.ts';
import type { Group } from './group.ts';
import { matchingStep } from './lockstep.ts';
import { Navigator } from './navigation.ts';
import { type LinePlace, sitesWhere } from './sites.ts';
import type { Timeline } from './timeline.ts';

/** In a trace that was made with `findings`: the first step in which a check on that line failed. */
export function stepOfFinding(timeline: Timeline, { file, line }: LinePlace): number | undefined {
  const { map, steps, length, index } = timeline;
  const covers = ({ range }: Site): boolean => range.file === file && range.line <= line && line <= range.endLine;
  const isThere = (step: number): boolean => step < length && covers(timeline.siteAt(step));
  const finding =
    steps.findings.find(({ site }) => covers(map.sites[site])) ?? steps.findings.find(({ step }) => isThere(step));
  if (!finding) return undefined;
  // Most checks come before the step that shows their statement, but some are put off until after it.
  const earlier = Math.max(...sitesWhere(map, covers).map((site) => index.latest(site, finding.step)));
  return new Navigator(timeline).into((earlier < 0 ? finding.step : earlier) - 1, 1);
}

/** The first visit of a line that a lane made without one of its neighbours. The checks only count such visits. */
export function stepOfDivergence(group: Group, own: Timeline, place: LinePlace): number | undefined {
  const neighbours = new Set(group.lanes.map(({ steps }) => group.neighbourOf(own, steps.identity ?? [])));
  const isAlone = (step: number): boolean =>
    [...neighbours].some((lane) => lane && matchingStep(own, step, lane) === undefined);
  return new Navigator(own).visitsOf(place).find(isAlone);
}
