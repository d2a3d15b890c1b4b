import { hasTwoViews } from '../../core/debug/sites.ts';
import type { Timeline } from '../../core/debug/timeline.ts';
import { writtenBy } from '../../core/debug/written.ts';
import { Value } from './Value.tsx';

const MOST_SHOWN = 4;

/** What a step wrote. A register is named only if no variable of the source is. */
export function Written({ timeline, step, digits }: { timeline: Timeline; step: number; digits?: number }) {
  const { map } = timeline;
  const all = writtenBy(timeline, timeline.stateAt(step));
  const named = hasTwoViews(map) ? all.filter(({ part }) => map.variables[part.variable].role !== 'register') : [];
  return (
    <span className="written truncate">
      {(named.length > 0 ? named : all).slice(0, MOST_SHOWN).map(({ part, cell }) => (
        <span key={part.variable} className="code">
          {`${part.path} = `}
          <Value cell={cell} digits={digits} />
        </span>
      ))}
    </span>
  );
}
