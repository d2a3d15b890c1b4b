import { type DependencyList, useEffect, useState } from 'react';
import { messageOf } from '../state/notices.ts';

interface Outcome<Value> {
  /** Stays until the next one is ready, so that a pane does not flicker. */
  readonly value?: Value;
  readonly fault?: string;
}

/** The result of `load`, which runs again, and is aborted, whenever one of `inputs` changes. */
export function useAsync<Value>(load: (signal: AbortSignal) => Promise<Value>, inputs: DependencyList): Outcome<Value> {
  const [outcome, setOutcome] = useState<Outcome<Value>>({});
  useEffect(() => {
    const aborter = new AbortController();
    const settle = (next: Outcome<Value>): void => {
      if (!aborter.signal.aborted) setOutcome(next);
    };
    load(aborter.signal).then(
      (value) => settle({ value }),
      (error) => settle({ fault: messageOf(error) }),
    );
    return () => aborter.abort();
  }, inputs);
  return outcome;
}
