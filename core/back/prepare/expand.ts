/** Replaces the operations that WGSL has no spelling for, and makes the IR's clamping of indices explicit. */
import { type Builder, pointeeOf } from '../../ir/builder.ts';
import { isConstant } from '../../ir/constants.ts';
import type { Instruction, PureInstruction } from '../../ir/instructions.ts';
import type { Block, Constant, ConstantData, Global, Shader, Value } from '../../ir/module.ts';
import { isDerived, isPure, OPERATIONS, type PureOp } from '../../ir/operations/table.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import { isNumeric, partCount, pointerTo, scalarOf, type Type } from '../../ir/types.ts';
import { upperBound } from './ranges.ts';

const VECTORS_ONLY: ReadonlySet<PureOp> = new Set(['dot', 'normalize', 'reflect', 'refract', 'faceForward']);

function isSpelled({ op, operands: [{ type }] }: PureInstruction): boolean {
  const { wgsl } = OPERATIONS[op];
  if (!wgsl || (type.kind === 'scalar' && VECTORS_ONLY.has(op))) return false;
  return !('onlyFor' in wgsl) || (wgsl.onlyFor?.includes(scalarOf(type).class) ?? true);
}

function clampIndex(b: Builder, index: Value, indexed: Type): Value {
  const last = partCount(indexed) - 1;
  return upperBound(index) <= last ? index : b.op('min', index, last);
}

export function expandOperations(shader: Shader): void {
  const tables = new Map<ConstantData, Global>();
  /** A constant array that is indexed at run time would otherwise be copied to a variable at each use. */
  const tableOf = (initializer: Constant): Global => {
    const type = pointerTo('private', initializer.type);
    const known = tables.get(initializer.data);
    const table: Global = known?.type === type ? known : { kind: 'global', name: 'table', type, initializer };
    tables.set(initializer.data, table);
    return table;
  };

  const expand = (instruction: Instruction, b: Builder): Value | undefined => {
    const { operands, type } = instruction;
    const [first, second, third] = operands;
    if (instruction.op === 'boundIndex') return b.op('min', first, b.op('sub', second, 1));
    if (instruction.op === 'access') operands[1] = clampIndex(b, second, pointeeOf(first));
    if (instruction.op === 'extractDynamic') {
      operands[1] = clampIndex(b, second, first.type);
      if (isConstant(first) && first.type.kind === 'array') return b.load(b.access(tableOf(first), operands[1]));
    }
    if (instruction.op === 'select' && !isNumeric(type)) {
      return b.choose(
        type,
        first,
        () => second,
        () => third,
      );
    }
    if (!isPure(instruction) || isSpelled(instruction)) return undefined;
    const operation = OPERATIONS[instruction.op];
    if (!isDerived(operation)) return undefined;
    const definition: Block = [];
    let result: Value = instruction;
    b.within(definition, () => {
      result = operation.expand(b, ...operands);
    });
    return expandAll(definition, result, b);
  };

  /** A definition may use other operations that need expanding, such as `dot` on scalars. */
  const expandAll = (definition: Block, result: Value, b: Builder): Value => {
    const replaced = new Map<Value, Value>();
    for (const instruction of definition) {
      instruction.operands = instruction.operands.map((operand) => replaced.get(operand) ?? operand);
      replaced.set(instruction, expand(instruction, b) ?? b.append(instruction));
    }
    return replaced.get(result) ?? result;
  };

  rewriteShader(shader, expand);
}
