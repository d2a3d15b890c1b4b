import type { Probe } from './execute/context.ts';

export interface PlayOptions {
  /** Adds the shader hazard and ray-tracing checks. */
  readonly validate?: boolean;
  /** Ends loops that run for too long, so that they cannot hang the device. */
  readonly loopGuard?: boolean;
}

/** The probes of a frame. A replay has them too, so that it computes the same. */
export function probesFor(_options: PlayOptions): Probe[] {
  return [];
}
