/** The step that a message is about. */
import { Navigator } from './navigation.ts';
import type { LinePlace } from './sites.ts';
import type { Timeline } from './timeline.ts';

/** In a trace that was made with `findings`: the first step by which a check on that line had failed. */
export function stepOfFinding(timeline: Timeline, { file, line }: LinePlace): number | undefined {
  const { map, steps, length } = timeline;
  const navigator = new Navigator(timeline);
  const isThere = ({ site, step }: { site: number; step: number }): boolean =>
    [map.sites[site], timeline.siteAt(Math.min(step, length - 1))].some(
      ({ range }) => range.file === file && range.line <= line && line <= range.endLine,
    );
  const finding = steps.findings.find(isThere);
  return finding && navigator.into(finding.step - 1, 1);
}
