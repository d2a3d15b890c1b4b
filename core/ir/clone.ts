import type { Instruction } from './instructions.ts';
import type { Block, Func, Shader, Value } from './module.ts';

/** Copies a shader and its functions. Types, constants, globals, resources, varyings and labels never change, and are shared. */
export function cloneShader(shader: Shader): Shader {
  return { ...shader, entry: cloneFunction(shader.entry), inputs: [...shader.inputs], outputs: [...shader.outputs] };
}

/** Copies a function and those that it calls. Callees already in `clones` are not copied again. */
export function cloneFunction(func: Func, clones: Map<Func, Func> = new Map()): Func {
  const known = clones.get(func);
  if (known) return known;
  const parameters = func.parameters.map((original) => ({ ...original }));
  const values = new Map<Value, Value>(func.parameters.map((original, index) => [original, parameters[index]]));
  const clone = { ...func, parameters, body: cloneBlock(func.body, values, (callee) => cloneFunction(callee, clones)) };
  clones.set(func, clone);
  return clone;
}

/** Copies a block, reading operands through `values` and adding each copied instruction to it. */
export function cloneBlock(block: Block, values: Map<Value, Value>, calleeFor: (callee: Func) => Func): Block {
  const copy = (nested: Block): Block => cloneBlock(nested, values, calleeFor);
  const cloneInstruction = (original: Instruction): Instruction => {
    const operands = original.operands.map((operand) => values.get(operand) ?? operand);
    switch (original.op) {
      case 'call':
        return { ...original, operands, callee: calleeFor(original.callee) };
      case 'if':
        return { ...original, operands, then: copy(original.then), otherwise: copy(original.otherwise) };
      case 'block':
        return { ...original, operands, body: copy(original.body) };
      case 'loop':
        return { ...original, operands, body: copy(original.body), continuing: copy(original.continuing) };
      case 'switch': {
        const cases = original.cases.map(({ values: selectors, body }) => ({ values: selectors, body: copy(body) }));
        return { ...original, operands, cases, otherwise: copy(original.otherwise) };
      }
      default:
        return { ...original, operands };
    }
  };
  return block.map((original) => {
    const clone = cloneInstruction(original);
    values.set(original, clone);
    return clone;
  });
}
