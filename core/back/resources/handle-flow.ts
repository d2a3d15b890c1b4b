/** Works out which views each handle may refer to, ignoring the order of instructions and the parts of a composite. */
import type { Instruction } from '../../ir/instructions.ts';
import type { Func, Shader, Value } from '../../ir/module.ts';
import type { Type } from '../../ir/types.ts';
import { rootOf, walkShader } from '../../ir/walk.ts';

function holdsHandles(type: Type): boolean {
  if (type.kind === 'struct') return type.members.some((member) => holdsHandles(member.type));
  if (type.kind === 'array') return holdsHandles(type.element);
  return type.kind === 'pointer' ? holdsHandles(type.pointee) : type.kind === 'handle';
}

/** A function stands for its result, and a variable for its contents. */
type Holder = Value | Func;

/** `opened` gives what an instruction that makes a handle may give. */
export function traceHandles<T>(
  shader: Shader,
  opened: (instruction: Instruction) => readonly T[] | undefined,
): (handle: Value) => T[] {
  const flows = new Map<Holder, Holder[]>();
  const flow = (from: Holder, to: Holder): void => {
    if (!flows.get(from)?.push(to)) flows.set(from, [to]);
  };
  const arrivals: [Holder, T][] = [];

  walkShader(shader, (instruction, func) => {
    for (const made of opened(instruction) ?? []) arrivals.push([instruction, made]);
    if (instruction.op === 'call') flow(instruction.callee, instruction);
    for (const [position, operand] of instruction.operands.entries()) {
      if (!holdsHandles(operand.type)) continue;
      const from = rootOf(operand);
      if (instruction.op === 'call') {
        const parameter = instruction.callee.parameters[position];
        flow(from, parameter);
        if (operand.type.kind === 'pointer') flow(parameter, from);
      } else if (instruction.op === 'store') flow(from, rootOf(instruction.operands[0]));
      else flow(from, instruction.op === 'return' ? func : instruction);
    }
  });

  const held = new Map<Holder, Set<T>>();
  for (const [holder, made] of arrivals) {
    const set = held.get(holder) ?? new Set();
    if (set.has(made)) continue;
    held.set(holder, set.add(made));
    for (const next of flows.get(holder) ?? []) arrivals.push([next, made]);
  }
  return (handle) => [...(held.get(handle) ?? [])];
}
