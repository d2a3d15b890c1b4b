import { VirtualList } from '../../components/VirtualList.tsx';
import { SourceLine } from '../../debugger/SourceLine.tsx';
import type { Position } from '../../debugger/store.ts';
import { goToStep } from '../../debugger/tracing.ts';
import { Written } from '../../debugger/Written.tsx';

/** A page cannot be as tall as a million rows, so the list holds the steps around the current one, in three pages. */
const PAGE = 5000;
const INDENT = 12;

export function StepsPane({ position: { timeline, step, navigator } }: { position: Position }) {
  const first = Math.max(Math.floor(step / PAGE) - 1, 0) * PAGE;
  const count = Math.min(timeline.length - first, 3 * PAGE);
  return (
    <VirtualList key={first} label="Steps" count={count} reveal={step - first}>
      {(index) => {
        const at = first + index;
        const { range, listing } = timeline.siteAt(at);
        return (
          <button type="button" className="row dense" aria-current={at === step} onClick={() => goToStep(at)}>
            <span className="code ordinal" style={{ marginRight: timeline.depthAt(at) * INDENT }}>
              {at + 1}
            </span>
            <SourceLine place={listing && !navigator.byLine ? listing.range : range} />
            <Written timeline={timeline} step={at} digits={4} />
          </button>
        );
      }}
    </VirtualList>
  );
}
