import { type Instruction, nestedBlocks } from '../../../ir/instructions.ts';
import type { Block, Func, Shader } from '../../../ir/module.ts';
import { reachableFunctions } from '../../../ir/walk.ts';

/** The barriers of a shader, and every construct, call and function that holds one. */
export function findWaiting(shader: Shader): ReadonlySet<Instruction | Func> {
  const waiting = new Set<Instruction | Func>();
  const waits = (instruction: Instruction): boolean => {
    if (instruction.op === 'barrier' || instruction.op === 'uniformLoad') return true;
    return instruction.op === 'call'
      ? waiting.has(instruction.callee)
      : nestedBlocks(instruction).map(search).includes(true);
  };
  const search = (block: Block): boolean => {
    const found = block.filter(waits);
    for (const instruction of found) waiting.add(instruction);
    return found.length > 0;
  };
  for (const func of reachableFunctions(shader.entry)) if (search(func.body)) waiting.add(func);
  return waiting;
}
