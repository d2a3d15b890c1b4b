import { useEffect, useState } from 'react';
import type { Frame } from '../runtime/runner.ts';
import { getState, useStore } from '../state/store.ts';

const REFRESH_MS = 400;

/** The frame that is showing, but during playback only a few times a second: for panes that are costly to refresh. */
export function useCalmFrame(): Frame | undefined {
  const still = useStore(({ playing, frame }) => (playing ? null : frame));
  const [sampled, setSampled] = useState<Frame>();
  useEffect(() => {
    if (still !== null) return;
    const sample = (): void => setSampled(getState().frame);
    sample();
    const timer = setInterval(sample, REFRESH_MS);
    return () => clearInterval(timer);
  }, [still]);
  return still === null ? (sampled ?? getState().frame) : still;
}
