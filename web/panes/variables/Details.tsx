import { CircleDot, CircleHelp, Columns3, Image } from 'lucide-react';
import type { Part } from '../../../core/debug/parts.ts';
import { Button } from '../../components/Button.tsx';
import { toggleBreakOnChange } from '../../debugger/breakpoints.tsx';
import type { Position } from '../../debugger/store.ts';
import { explain, showAcrossLanes, showAsImage } from '../../debugger/tools.ts';
import { attempt } from '../../state/notices.ts';
import { useStore } from '../../state/store.ts';
import { HistoryPlot } from './HistoryPlot.tsx';

const MOST_CHANNELS = 4;

/** What can be done with the chosen variable, and its history. */
export function Details({ position, part }: { position: Position; part: Part }) {
  const breaks = useStore(({ view }) => view.breakOnChange?.includes(part.path) ?? false);
  const isSmall = part.count >= 1 && part.count <= MOST_CHANNELS;
  return (
    <section className="variable-details" aria-label={`About ${part.path}`}>
      {isSmall && <HistoryPlot position={position} part={part} />}
      <div className="inline">
        <Button variant="quiet" icon={CircleHelp} onClick={() => attempt(() => explain(position, part))}>
          Why this value?
        </Button>
        <Button
          variant="quiet"
          icon={Image}
          disabled={!isSmall}
          title={
            isSmall ? 'As it is at this step, in every invocation' : 'Open it and choose a part of up to four numbers'
          }
          onClick={() => showAsImage(position, part)}
        >
          Show as image
        </Button>
        <Button variant="quiet" icon={Columns3} onClick={() => showAcrossLanes(part.path)}>
          Across lanes
        </Button>
        <Button variant="quiet" icon={CircleDot} aria-pressed={breaks} onClick={() => toggleBreakOnChange(part.path)}>
          Break on change
        </Button>
      </div>
    </section>
  );
}
