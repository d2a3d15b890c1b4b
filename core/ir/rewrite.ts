import { Builder } from './builder.ts';
import { type Instruction, nestedBlocks } from './instructions.ts';
import type { Block, Func, Shader, Value } from './module.ts';
import { reachableFunctions } from './walk.ts';

/**
 * Decides what becomes of one instruction, whose operands and nested blocks have been rewritten already. What it emits
 * through `b` stands where the instruction stood, with the same origin. It then gives:
 *
 * - undefined, to keep the instruction after what was emitted;
 * - a value, to put that in place of the instruction's result (`b.append(instruction)` keeps it amid new code);
 * - null, to drop an instruction whose result is unused.
 */
export type Rewriter = (instruction: Instruction, b: Builder, func: Func) => Value | null | undefined;

export function rewriteFunction(func: Func, rewriter: Rewriter): void {
  const replacements = new Map<Value, Value>();
  const rewriteBlock = (block: Block): void => {
    const original = block.splice(0);
    const b = new Builder(block);
    for (const instruction of original) {
      if (replacements.size) instruction.operands = instruction.operands.map((old) => replacements.get(old) ?? old);
      for (const nested of nestedBlocks(instruction)) rewriteBlock(nested);
      b.origin = instruction.origin;
      const outcome = rewriter(instruction, b, func);
      if (outcome === undefined) b.append(instruction);
      else if (outcome && outcome !== instruction) replacements.set(instruction, outcome);
    }
  };
  rewriteBlock(func.body);
}

/** Rewrites the functions that the shader reaches now. Those that the rewriter brings in are left alone. */
export function rewriteShader(shader: Shader, rewriter: Rewriter): void {
  for (const func of reachableFunctions(shader.entry)) rewriteFunction(func, rewriter);
}

/** Inserts code at the start of a block. */
export function prepend(block: Block, build: (b: Builder) => void): void {
  const b = new Builder();
  build(b);
  block.unshift(...b.current);
}
