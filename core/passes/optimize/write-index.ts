import { type Instruction, nestedBlocks } from '../../ir/instructions.ts';
import type { Block, Func, Value } from '../../ir/module.ts';
import { effectOf } from '../../ir/signatures.ts';
import { rootOf } from '../../ir/walk.ts';

/** The pointers through which an instruction may write. Pointers cannot be kept, so nothing writes behind its back. */
export function writtenBy(instruction: Instruction): Value[] {
  return effectOf(instruction) === 'writes' ? instruction.operands.filter(({ type }) => type.kind === 'pointer') : [];
}

/** Where in a function's text each variable is written. */
export class WriteIndex {
  /** A construct is numbered after everything in it. */
  private readonly positions = new Map<Instruction, number>();
  /** Last first, so that those already passed can be dropped. */
  private readonly writes = new Map<Value, number[]>();

  constructor(func: Func) {
    this.number(func.body);
    for (const positions of this.writes.values()) positions.reverse();
  }

  private number(block: Block): void {
    for (const instruction of block) {
      for (const nested of nestedBlocks(instruction)) this.number(nested);
      const position = this.positions.size;
      this.positions.set(instruction, position);
      for (const root of writtenBy(instruction).map(rootOf)) {
        if (!this.writes.get(root)?.push(position)) this.writes.set(root, [position]);
      }
    }
  }

  /** Whether `variable` is written between `here` and the end of `loop`. Ask in the order of the text. */
  isWrittenLaterIn(loop: Instruction, variable: Value, here: Instruction): boolean {
    const [from = 0, to = 0] = [this.positions.get(here), this.positions.get(loop)];
    const ahead = this.writes.get(variable) ?? [];
    while ((ahead.at(-1) ?? to) < from) ahead.pop();
    return (ahead.at(-1) ?? to) < to;
  }
}
