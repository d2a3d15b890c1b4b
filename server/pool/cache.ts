import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { KiB, MiB } from '../limits.ts';
import type { Job, Outcome } from './worker.ts';

/** Remembers the outcomes of jobs that depend on nothing but their content. */
export class OutcomeCache {
  private readonly outcomes = new LRUCache<string, Outcome>({
    maxSize: 128 * MiB,
    maxEntrySize: 16 * MiB,
    sizeCalculation: ({ body }) => body.length + KiB,
  });

  /** A failure of the moment, such as a time limit or a full queue, is thrown by `run` and so is never kept. */
  async fetch(job: Job, run: () => Promise<Outcome>): Promise<{ outcome: Outcome; hit: boolean }> {
    const key = `${job.operation}:${createHash('sha256').update(job.body).digest('base64')}`;
    const known = this.outcomes.get(key);
    if (known) return { outcome: known, hit: true };
    const outcome = await run();
    if (outcome.status < 500) this.outcomes.set(key, outcome);
    return { outcome, hit: false };
  }
}
