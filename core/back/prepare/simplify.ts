/** Tidies a shader, so that handles and offsets that are in fact constant look it, and the WGSL is short. */
import type { Builder } from '../../ir/builder.ts';
import { constantNumber, isConstant, zero } from '../../ir/constants.ts';
import { type Instruction, nestedBlocks } from '../../ir/instructions.ts';
import type { Block, Func, Shader, Value } from '../../ir/module.ts';
import { isPure } from '../../ir/operations/table.ts';
import { rewriteFunction } from '../../ir/rewrite.ts';
import { effectOf } from '../../ir/signatures.ts';
import { partCount } from '../../ir/types.ts';
import { reachableFunctions, rootOf, walk } from '../../ir/walk.ts';

export function simplify(shader: Shader): void {
  const keptParameters = new Map<Func, readonly boolean[]>();
  for (const func of reachableFunctions(shader.entry)) {
    walk(func.body, (instruction) => {
      const kept = instruction.op === 'call' && keptParameters.get(instruction.callee);
      if (kept) instruction.operands = instruction.operands.filter((_, position) => kept[position]);
    });
    removeUnused(func.body, new Set());
    mergeInitializers(func.body, new Set());
    propagate(func);
    const used = new Set<Value>();
    removeUnused(func.body, used);
    const kept = func.parameters.map((parameter) => used.has(parameter));
    keptParameters.set(func, kept);
    func.parameters.splice(0, kept.length, ...func.parameters.filter((parameter) => used.has(parameter)));
  }
}

/** The variables of a function that may change after their declaration. */
export function changingVariables(func: Func): Set<Value> {
  const changing = new Set<Value>();
  walk(func.body, ({ op, operands }) => {
    if (op === 'load' || op === 'access') return;
    for (const operand of operands) if (operand.type.kind === 'pointer') changing.add(rootOf(operand));
  });
  return changing;
}

const FOR_THE_DEBUGGER: ReadonlySet<string> = new Set(['step', 'print', 'assert']);

function removeUnused(block: Block, used: Set<Value>): void {
  const kept: Block = [];
  for (const instruction of block.toReversed()) {
    if (FOR_THE_DEBUGGER.has(instruction.op)) continue;
    if (effectOf(instruction) !== 'writes' && !used.has(instruction)) continue;
    for (const nested of nestedBlocks(instruction)) removeUnused(nested, used);
    if (instruction.op === 'if' && !instruction.then.length && !instruction.otherwise.length) continue;
    for (const operand of instruction.operands) used.add(operand);
    kept.push(instruction);
  }
  replaceContents(block, kept.reverse());
}

function replaceContents(block: Block, contents: Block): void {
  block.length = 0;
  for (const instruction of contents) block.push(instruction);
}

/** Moves a declaration down to the store that is its first use, and makes the stored value its initializer. */
function mergeInitializers(block: Block, touched: Set<Value>): void {
  const places = new Map<Value, number>();
  const merged: (Instruction | undefined)[] = [];
  for (const instruction of block) {
    const [target, value] = instruction.operands;
    const place = instruction.op === 'store' && !touched.has(target) ? places.get(target) : undefined;
    for (const operand of instruction.operands) touched.add(operand);
    for (const nested of nestedBlocks(instruction)) mergeInitializers(nested, touched);
    if (instruction.op === 'var') places.set(instruction, merged.length);
    if (place !== undefined && target.kind === 'instruction') {
      merged[place] = undefined;
      target.operands = [value];
      merged.push(target);
    } else merged.push(instruction);
  }
  replaceContents(
    block,
    merged.filter((instruction) => instruction !== undefined),
  );
}

function propagate(func: Func): void {
  const changing = changingVariables(func);

  /** Other values keep their variable, whose name makes the WGSL easier to read. */
  const fixedContents = (load: Instruction): Value | undefined => {
    const [variable] = load.operands;
    if (variable.kind !== 'instruction' || variable.op !== 'var' || changing.has(variable)) return undefined;
    const [initial = zero(load.type)] = variable.operands;
    const isSmallConstant = isConstant(initial) && initial.type.kind === 'scalar';
    return isSmallConstant || initial.kind === 'parameter' || initial.type.kind === 'handle' ? initial : undefined;
  };

  rewriteFunction(func, (instruction, b) =>
    instruction.op === 'load' ? fixedContents(instruction) : fold(instruction, b),
  );
}

/** Builds the instruction again if the builder would now fold it. */
function fold(instruction: Instruction, b: Builder): Value | null | undefined {
  const { operands, type } = instruction;
  const [first] = operands;
  if (instruction.op === 'extract' && first.kind === 'instruction' && first.op === 'construct') {
    return first.operands[instruction.index];
  }
  if (instruction.op === 'extractDynamic' && isConstant(operands[1])) {
    return b.extract(first, Math.min(Number(operands[1].data), partCount(first.type) - 1));
  }
  if (instruction.op === 'select' && constantNumber(first) !== undefined) return b.op('select', ...operands);
  if (!operands.length || !operands.every(isConstant)) return undefined;
  if (isPure(instruction)) return b.op(instruction.op, ...operands);
  switch (instruction.op) {
    case 'convert':
      return b.convert(first, type);
    case 'bitcast':
      return b.bitcast(first, type);
    case 'construct':
      return b.construct(type, operands);
    case 'extract':
      return b.extract(first, instruction.index);
    case 'swizzle':
      return b.swizzle(first, instruction.components);
    case 'boundIndex':
      return b.op('min', first, b.op('sub', operands[1], 1));
    case 'if':
      for (const taken of constantNumber(first) ? instruction.then : instruction.otherwise) b.append(taken);
      return null;
    default:
      return undefined;
  }
}
