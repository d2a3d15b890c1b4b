import type { Builder } from '../../ir/builder.ts';
import { cloneBlock } from '../../ir/clone.ts';
import { errorAt } from '../../ir/diagnostics.ts';
import type { Instruction } from '../../ir/instructions.ts';
import type { Func, Value } from '../../ir/module.ts';
import { rewriteFunction } from '../../ir/rewrite.ts';
import { startOfFile } from '../../ir/source.ts';
import { VOID } from '../../ir/types.ts';
import { reachableFunctions, walk } from '../../ir/walk.ts';

const MOST_INLINED_INSTRUCTIONS = 200_000;

/** Emits a copy of a function's body in place of a call, and gives its result. */
export function emitInlined(b: Builder, callee: Func, operands: readonly Value[]): Value | null {
  const result = callee.result === VOID ? undefined : b.variable('result', callee.result);
  b.block((label) => {
    const values = new Map<Value, Value>(callee.parameters.map((parameter, at) => [parameter, operands[at]]));
    const copy = { ...callee, body: cloneBlock(callee.body, values, (func) => func) };
    rewriteFunction(copy, (instruction, inner) => {
      if (instruction.op !== 'return') return undefined;
      if (result) inner.store(result, instruction.operands[0]);
      inner.break(label);
      return null;
    });
    for (const instruction of copy.body) b.append(instruction);
  });
  return result ? b.load(result) : null;
}

/** Inlines calls until every instruction that `matches` lies in `root` itself. */
export function hoistInto(root: Func, matches: (instruction: Instruction) => boolean): void {
  const sizes = new Map<Func, number>();
  for (const func of reachableFunctions(root)) {
    let [size, holds] = [0, false];
    walk(func.body, (instruction) => {
      const inlined = instruction.op === 'call' ? sizes.get(instruction.callee) : undefined;
      size += inlined ?? 1;
      holds ||= inlined !== undefined || matches(instruction);
    });
    if (!holds) continue;
    if (size > MOST_INLINED_INSTRUCTIONS) {
      const limit = `the limit is ${MOST_INLINED_INSTRUCTIONS}`;
      throw errorAt(
        func.origin?.range ?? startOfFile(func.name),
        `with the functions that trace rays inlined, '${func.name}' has ${size} instructions; ${limit}`,
      );
    }
    rewriteFunction(func, (call, b) =>
      call.op === 'call' && sizes.has(call.callee) ? emitInlined(b, call.callee, call.operands) : undefined,
    );
    sizes.set(func, size);
  }
}
