/** Reads once what cannot change. Members of a struct in a buffer are loaded one by one, but often lie in one element. */
import { type Instruction, nestedBlocks } from '../../ir/instructions.ts';
import type { Block, Func, Shader, Value } from '../../ir/module.ts';
import { isPure } from '../../ir/operations/table.ts';
import { U32 } from '../../ir/types.ts';
import { reachableFunctions } from '../../ir/walk.ts';
import { ExpressionKeys } from '../../passes/optimize/expression-keys.ts';

/** `readers` give the same result whenever they are given the same index. */
export function shareReads(shader: Shader, readers: ReadonlySet<Func>): void {
  const keys = new ExpressionKeys();
  const known = new Map<string, Value>();
  const replacements = new Map<Value, Value>();
  const canShare = (instruction: Instruction): boolean =>
    instruction.op === 'call' ? readers.has(instruction.callee) : isPure(instruction) && instruction.type === U32;

  const share = (block: Block): void => {
    const learnt: string[] = [];
    for (const instruction of block.splice(0)) {
      instruction.operands = instruction.operands.map((operand) => replacements.get(operand) ?? operand);
      nestedBlocks(instruction).forEach(share);
      const key = canShare(instruction) ? keys.of(instruction) : undefined;
      const earlier = key && known.get(key);
      if (earlier) {
        replacements.set(instruction, earlier);
        continue;
      }
      block.push(instruction);
      if (!key) continue;
      known.set(key, instruction);
      learnt.push(key);
    }
    for (const key of learnt) known.delete(key);
  };
  if (readers.size) for (const func of reachableFunctions(shader.entry)) share(func.body);
}
