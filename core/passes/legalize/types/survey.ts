import type { Shader } from '../../../ir/module.ts';
import type { Type } from '../../../ir/types.ts';
import { findInstruction } from '../../../ir/walk.ts';

/** Whether a scalar of one of these sizes lies anywhere in the type. */
export function holdsBits(type: Type, ...sizes: number[]): boolean {
  switch (type.kind) {
    case 'scalar':
      return sizes.includes(type.bits);
    case 'vector':
    case 'array':
      return holdsBits(type.element, ...sizes);
    case 'struct':
      return type.members.some((member) => holdsBits(member.type, ...sizes));
    case 'pointer':
      return holdsBits(type.pointee, ...sizes);
    default:
      return false;
  }
}

export function usesScalarsOf(shader: Shader, ...sizes: number[]): boolean {
  const holds = ({ type }: { readonly type: Type }): boolean => holdsBits(type, ...sizes);
  const isInCode = findInstruction(shader, (instruction) => holds(instruction) || instruction.operands.some(holds));
  return isInCode !== undefined || [...shader.inputs, ...shader.outputs].some(holds);
}
