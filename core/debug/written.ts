/** What steps wrote, as shown beside the source. */
import type { Span } from '../passes/trace/trace-map.ts';
import type { Cell } from './cell.ts';
import { formatValue, type Style } from './format.ts';
import { type Part, partAround } from './parts.ts';
import { sitesWhere } from './sites.ts';
import type { State } from './state.ts';
import type { Timeline } from './timeline.ts';

export interface Written {
  readonly part: Part;
  readonly cell: Cell;
}

export function partValue(state: State, { variable, offset, type }: Part): Cell | undefined {
  return state.cell(variable)?.slice(offset, type);
}

function hull(a: Span, b: Span): Span {
  const offset = Math.min(a.offset, b.offset);
  return { variable: a.variable, offset, count: Math.max(a.offset + a.count, b.offset + b.count) - offset };
}

/** One entry for each variable that the state's last step wrote. */
export function writtenBy(timeline: Timeline, state: State): Written[] {
  const spans = new Map<number, Span>();
  for (const span of timeline.spansAt(state.step))
    spans.set(span.variable, hull(span, spans.get(span.variable) ?? span));
  return [...spans.values()].flatMap((span) => {
    const part = partAround(timeline.map, span, true);
    const cell = partValue(state, part);
    return cell && part.count > 0 ? [{ part, cell }] : [];
  });
}

export function formatWritten(written: readonly Written[], style: Style): string {
  return written.map(({ part, cell }) => `${part.path} = ${formatValue(cell, style)}`).join(', ');
}

export interface LineValues {
  readonly line: number;
  /** The line's latest step that wrote anything. */
  readonly step: number;
  readonly written: readonly Written[];
}

/** What each of some lines of a source or listing wrote when it last ran, up to a step. */
export function lineValues(
  timeline: Timeline,
  step: number,
  file: string,
  isWanted: (line: number) => boolean = () => true,
): LineValues[] {
  const { map, index } = timeline;
  const latest = sitesWhere(map, ({ writes }) => writes.length > 0).flatMap((number) => {
    const { range, listing } = map.sites[number];
    const inListing = listing?.range.file === file;
    const place = inListing ? listing.range : range;
    const at = place.file === file && isWanted(place.line) ? index.latest(number, step) : -1;
    return at < 0 ? [] : [{ line: place.line, at, inListing }];
  });
  const stateAt = timeline.walker();
  const lines = new Map<number, { step: number; byPath: Map<string, Written> }>();
  for (const { line, at, inListing } of latest.sort((a, b) => a.at - b.at)) {
    const byPath = lines.get(line)?.byPath ?? new Map();
    for (const each of writtenBy(timeline, stateAt(at))) {
      if (inListing || map.variables[each.part.variable].role !== 'register') byPath.set(each.part.path, each);
    }
    if (byPath.size > 0) lines.set(line, { step: at, byPath });
  }
  return [...lines].map(([line, { step: at, byPath }]) => ({ line, step: at, written: [...byPath.values()] }));
}
