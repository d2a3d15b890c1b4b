/** Cheap clean-up of a kernel for either engine, in time linear in its size. What remains keeps its origin. */
import type { Shader } from '../ir/module.ts';
import { reachableFunctions } from '../ir/walk.ts';
import { removeDeadCode } from './optimize/dead-code.ts';
import { propagateValues } from './optimize/propagate.ts';

export function optimize(shader: Shader): void {
  for (const func of reachableFunctions(shader.entry)) {
    propagateValues(func);
    removeDeadCode(func);
  }
}
