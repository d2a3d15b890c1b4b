import type { Scalar } from '../ir/scalars.ts';
import { SCALARS } from '../ir/types.ts';
import type { Site, Span, TraceMap } from '../passes/trace/trace-map.ts';
import { wordsOfBytes } from '../project/bytes.ts';
import { scalarOfWords } from './cell.ts';
import { decodeCompact } from './decode-compact.ts';
import { decodePix } from './decode-pix.ts';
import { inlineChain } from './scopes.ts';
import { SiteIndex } from './site-index.ts';
import { State } from './state.ts';
import type { Steps } from './steps.ts';

/** What an engine recorded, with all that is needed to read it. */
export interface Recording {
  readonly map: TraceMap;
  /** The used part of the records buffer. */
  readonly bytes: Uint8Array;
  /** The records did not fit in the largest buffer, so the invocations end early. */
  readonly truncated: boolean;
  readonly event: number;
}

/** A seek replays at most this many steps, however long the trace. */
const STEPS_PER_CHECKPOINT = 512;

/** One invocation's steps, with the state at any of them. */
export class Timeline {
  private readonly checkpoints: State[];
  private readonly inlineDepths: readonly number[];
  private builtIndex: SiteIndex | undefined;

  constructor(
    readonly map: TraceMap,
    readonly steps: Steps,
  ) {
    this.checkpoints = [new State(map, steps)];
    this.inlineDepths = map.scopes.map((_, scope) => inlineChain(map, scope).length - 1);
  }

  get length(): number {
    return this.steps.sites.length;
  }

  siteAt(step: number): Site {
    return this.map.sites[this.steps.sites[step]];
  }

  get index(): SiteIndex {
    this.builtIndex ??= new SiteIndex(this.steps.sites, this.map.sites.length);
    return this.builtIndex;
  }

  /** The runs of scalars that a step wrote, in the order of its site's writes. */
  spansAt(step: number): Span[] {
    let next = this.steps.starts[step];
    return this.siteAt(step).writes.map((write) => {
      const offset = write.offset + (write.indexed ? this.steps.words[next++] : 0);
      if ('absent' in write) return { variable: write.variable, offset, count: write.count };
      if (!write.constant) for (const name of write.scalars) next += SCALARS[name].bits === 64 ? 2 : 1;
      return { variable: write.variable, offset, count: write.scalars.length };
    });
  }

  /** The scalars that a step wrote, in the order of its site's writes. */
  scalarsAt(step: number): Scalar[] {
    const scalars: Scalar[] = [];
    let next = this.steps.starts[step];
    for (const write of this.siteAt(step).writes) {
      if (write.indexed) next++;
      if ('absent' in write) continue;
      const words = write.constant ?? this.steps.words;
      let at = write.constant ? 0 : next;
      for (const name of write.scalars) {
        const type = SCALARS[name];
        scalars.push(scalarOfWords(type, words[at++], type.bits === 64 ? words[at++] : 0));
      }
      if (!write.constant) next = at;
    }
    return scalars;
  }

  /** Zero in the entry point. */
  depthAt(step: number): number {
    return Math.max(this.steps.calls[step] - 1, 0) + this.inlineDepths[this.siteAt(step).scope];
  }

  /** The state just after a step, or for -1 before the first. It is the caller's own, to `advance` at will. */
  stateAt(step: number): State {
    const wanted = Math.floor((step + 1) / STEPS_PER_CHECKPOINT);
    const state = this.checkpoints[Math.min(wanted, this.checkpoints.length - 1)].copy();
    while (state.step < step) {
      state.advance();
      if (state.step + 1 === this.checkpoints.length * STEPS_PER_CHECKPOINT) this.checkpoints.push(state.copy());
    }
    return state;
  }

  /** A `stateAt` for steps that mostly rise. It moves one state along, so each result is good until the next call. */
  walker(): (step: number) => State {
    let state = this.stateAt(-1);
    return (step) => {
      if (step < state.step || step - state.step > STEPS_PER_CHECKPOINT) state = this.stateAt(step);
      while (state.step < step) state.advance();
      return state;
    };
  }
}

/** One timeline for each invocation, in the order that they began. */
export function timelinesOf({ map, bytes }: Pick<Recording, 'map' | 'bytes'>): Timeline[] {
  const invocations = (map.format === 'pix' ? decodePix : decodeCompact)(map, wordsOfBytes(bytes));
  // An indexed draw shades a vertex once for each corner that uses it, each time alike.
  const distinct =
    map.stage === 'vertex'
      ? [...new Map(invocations.map((steps) => [String(steps.identity), steps])).values()]
      : invocations;
  return distinct.map((steps) => new Timeline(map, steps));
}
