/** Removes whatever has no effect and leads to none: unused values, variables that are only written, empty branches. */
import { type Instruction, nestedBlocks } from '../../ir/instructions.ts';
import type { Block, Func, Value } from '../../ir/module.ts';
import { effectOf } from '../../ir/signatures.ts';
import { rootOf } from '../../ir/walk.ts';

export function removeDeadCode(func: Func): void {
  const parents = new Map<Instruction, Instruction | undefined>();
  const storesTo = new Map<Value, Instruction[]>();
  const live = new Set<Instruction>();

  const survey = (block: Block, parent?: Instruction): void => {
    for (const instruction of block) {
      const { op, operands } = instruction;
      parents.set(instruction, parent);
      if (op === 'var') storesTo.set(instruction, []);
      const isLocalStore = op === 'store' && storesTo.get(rootOf(operands[0]))?.push(instruction);
      const onlyChooses = op === 'if' || op === 'switch' || op === 'block';
      if (effectOf(instruction) === 'writes' && !isLocalStore && !onlyChooses) live.add(instruction);
      for (const nested of nestedBlocks(instruction)) survey(nested, instruction);
    }
  };
  survey(func.body);

  // A set's iterator goes on to the members that are added on the way.
  for (const instruction of live) {
    const parent = parents.get(instruction);
    if (parent) live.add(parent);
    for (const operand of instruction.operands) if (operand.kind === 'instruction') live.add(operand);
    for (const store of storesTo.get(instruction) ?? []) live.add(store);
  }

  const sweep = (block: Block): void => {
    for (const instruction of block.splice(0)) {
      if (!live.has(instruction)) continue;
      block.push(instruction);
      for (const nested of nestedBlocks(instruction)) sweep(nested);
    }
  };
  sweep(func.body);
}
