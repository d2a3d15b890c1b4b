/** The passes that make any valid shader expressible in WGSL. `docs/emulation.md` says what each costs and promises. */
import type { DeviceTraits } from '../../ir/kernel.ts';
import type { Shader } from '../../ir/module.ts';
import { reachableFunctions } from '../../ir/walk.ts';
import { legalizeBarriers } from './control/barriers.ts';
import { removeBlocks } from './control/blocks.ts';
import { flattenExits } from './control/exits.ts';
import { removeUnreachable } from './control/unreachable.ts';

export function legalizeTypes(_shader: Shader, _device: DeviceTraits): void {}

/**
 * Runs last. Afterwards there is no `block`, each `break` and `continue` goes where WGSL's would, and every barrier
 * passes WGSL's uniformity analysis.
 */
export function legalizeControl(shader: Shader, _device: DeviceTraits): void {
  legalizeJumps(shader);
  if (legalizeBarriers(shader)) legalizeJumps(shader);
}

function legalizeJumps(shader: Shader): void {
  for (const func of reachableFunctions(shader.entry)) {
    removeUnreachable(func);
    removeBlocks(func);
    flattenExits(func);
  }
}
