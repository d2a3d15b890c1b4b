import { limitExceeded } from './codes.ts';
import type { Device } from './device.ts';
import type { Arguments } from './values.ts';

/** Something that a script holds a handle to. */
export abstract class ScriptObject {
  /** Which table of `API` has its members. */
  abstract readonly className: string;
  readonly id: number;
  label: string;
  /** The line that released it. */
  releasedAt: number | undefined;
  /** It could not be made, and that has been reported. Whatever uses it is dropped without another word. */
  failed = false;
  /** The last work that uses it. */
  readonly lastUse: Progress = new Map();

  constructor(
    readonly device: Device,
    kind: string,
  ) {
    this.label = `the ${kind} of line ${device.line}`;
    this.id = device.register(this);
  }

  /** Reports it, and marks it as failed, if it is larger than the device allows. */
  within(amount: number, most: number, what: string): this {
    this.failed ||= amount > most;
    if (amount > most) this.device.complain(limitExceeded(amount, most, what));
    return this;
  }

  /** The objects that it keeps alive. */
  references(): Iterable<ScriptObject | undefined> {
    return [];
  }

  /** Each point in time that it remembers. */
  marks(): Progress[] {
    return [this.lastUse];
  }

  toJSON(): object {
    this.device.held.add(this);
    return { $object: this.id, className: this.className };
  }
}

/** A point in time, as the number of submissions on each queue. */
export type Progress = Map<ScriptObject, number>;

export function advance(progress: Progress, to: Progress): void {
  for (const [queue, count] of to) progress.set(queue, Math.max(count, progress.get(queue) ?? 0));
}

/** May give JSON, with objects in it; bytes, which become an ArrayBuffer; or a promise of either. */
export type Method<Self> = (self: Self, args: Arguments) => unknown;
export type Members<Self> = Readonly<Record<string, Method<Self> | { readonly get: (self: Self) => unknown }>>;
