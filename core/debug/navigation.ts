/** Where each of the stepping commands leads. */
import { hasSourceLine, hasTwoViews, type LinePlace, sameLine, sitesOnLine } from './sites.ts';
import type { Timeline } from './timeline.ts';

export type Direction = 1 | -1;

const visitsByLine = new WeakMap<Timeline, Map<string, Uint32Array>>();

export class Navigator {
  /** Whether several instructions of a listing make one stop. */
  readonly byLine: boolean;

  constructor(
    readonly timeline: Timeline,
    byInstruction = false,
  ) {
    this.byLine = !byInstruction && hasTwoViews(timeline.map);
  }

  /** Whether a step is the last of the instructions in a row that belong to one source line. */
  endsLine(step: number): boolean {
    const { timeline } = this;
    const site = timeline.siteAt(step);
    if (!site.listing) return true;
    if (!hasSourceLine(site)) return false;
    let next = step + 1;
    while (next < timeline.length && !hasSourceLine(timeline.siteAt(next))) next++;
    if (next === timeline.length) return true;
    const following = timeline.siteAt(next);
    const loopsBack = following.instruction <= site.instruction;
    return loopsBack || !sameLine(site.range, following.range) || timeline.depthAt(next) !== timeline.depthAt(step);
  }

  isStop(step: number): boolean {
    return !this.byLine || this.endsLine(step);
  }

  /** The nearest stop that passes, or else that end of the timeline. */
  private seek(from: number, direction: Direction, passes: (step: number) => boolean): number {
    const { length } = this.timeline;
    for (let step = from + direction; step >= 0 && step < length; step += direction) {
      if (passes(step) && this.isStop(step)) return step;
    }
    return direction > 0 ? length - 1 : Math.min(from, this.first);
  }

  get first(): number {
    return this.into(-1, 1);
  }

  into(from: number, direction: Direction): number {
    return this.seek(from, direction, () => true);
  }

  over(from: number, direction: Direction): number {
    const depth = this.timeline.depthAt(from);
    return this.seek(from, direction, (step) => this.timeline.depthAt(step) <= depth);
  }

  out(from: number, direction: Direction): number {
    const depth = this.timeline.depthAt(from);
    return this.seek(from, direction, (step) => this.timeline.depthAt(step) < depth);
  }

  /** One step for each time that a line ran, however many statements or instructions it holds. */
  visitsOf(place: LinePlace): Uint32Array {
    const key = `${place.line} ${place.file}`;
    const known = visitsByLine.get(this.timeline) ?? new Map<string, Uint32Array>();
    const visits = known.get(key) ?? this.findVisits(place);
    visitsByLine.set(this.timeline, known.set(key, visits));
    return visits;
  }

  private findVisits(place: LinePlace): Uint32Array {
    const { timeline } = this;
    const sites = sitesOnLine(timeline.map, place);
    const steps = timeline.index.stepsOfAll(sites);
    if (sites.length < 2) return steps;
    if (timeline.map.sites[sites[0]].listing) {
      return steps.filter((step) => !sameLine(timeline.siteAt(step).range, place) || this.endsLine(step));
    }
    // A visit goes on through the calls that the line makes, and ends when another line runs or a statement repeats.
    const seen = new Set<number>();
    return steps.filter((step, at) => {
      seen.add(timeline.steps.sites[step]);
      const next = steps[at + 1];
      const goesOn = next !== undefined && !seen.has(timeline.steps.sites[next]) && this.over(step, 1) === next;
      if (!goesOn) seen.clear();
      return !goesOn;
    });
  }

  /** The line's next visit, or if there is none its last. */
  toLine(from: number, place: LinePlace): number | undefined {
    const visits = this.visitsOf(place);
    return visits.find((step) => step > from) ?? visits.at(-1);
  }
}
