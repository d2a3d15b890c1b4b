import { Fault } from '../faults.ts';
import { LIMITS } from '../limits.ts';

export interface Ticket {
  /** It runs a shader, and so may take the whole time limit. */
  readonly long: boolean;
  readonly bytes: number;
  /** Aborts, with a fault as its reason, when the result is no longer wanted. */
  readonly signal: AbortSignal;
}

export interface AdmissionOptions {
  readonly slots: number;
  readonly queueLimit: number;
  readonly longestWaitMs: number;
}

/**
 * Decides which job gets a worker next. Piscina has a queue too, but cannot tell when a job starts, which the time
 * limit needs, nor keep one worker clear of long jobs, so that compiling stays quick while shaders spin.
 */
export class Admission {
  private readonly running = new Set<Ticket>();
  private readonly waiting = new Map<Ticket, () => void>();

  constructor(private readonly options: AdmissionOptions) {}

  get load(): { running: number; queued: number } {
    return { running: this.running.size, queued: this.waiting.size };
  }

  async run<Result>(ticket: Ticket, work: () => Promise<Result>): Promise<Result> {
    ticket.signal.throwIfAborted();
    if (this.hasRoomFor(ticket)) this.running.add(ticket);
    else await this.waitForTurn(ticket);
    try {
      return await work();
    } finally {
      this.running.delete(ticket);
      for (const [next, admit] of this.waiting) if (this.hasRoomFor(next)) admit();
    }
  }

  private hasRoomFor({ long }: Ticket): boolean {
    const { slots } = this.options;
    if (this.running.size >= slots) return false;
    return !long || [...this.running].filter((other) => other.long).length < Math.max(slots - 1, 1);
  }

  /** Long and short jobs are counted apart, so that neither kind can fill the other's queue. */
  private waitForTurn(ticket: Ticket): Promise<void> {
    const { queueLimit, longestWaitMs } = this.options;
    const alike = [...this.waiting.keys()].filter(({ long }) => long === ticket.long);
    if (
      alike.length >= queueLimit ||
      alike.reduce((sum, { bytes }) => sum + bytes, ticket.bytes) > LIMITS.queuedBytes
    ) {
      throw new Fault('busy', 'The server is busy and its queue is full. Try again in a moment.');
    }
    return new Promise((resolve, reject) => {
      const leave = () => {
        this.waiting.delete(ticket);
        clearTimeout(timer);
        ticket.signal.removeEventListener('abort', abandon);
      };
      const refuse = (reason: unknown) => {
        leave();
        reject(reason);
      };
      const abandon = () => refuse(ticket.signal.reason);
      const timer = setTimeout(
        () => refuse(new Fault('busy', 'The server is busy: no worker came free in time. Try again in a moment.')),
        longestWaitMs,
      );
      ticket.signal.addEventListener('abort', abandon);
      this.waiting.set(ticket, () => {
        leave();
        this.running.add(ticket);
        resolve();
      });
    });
  }
}
