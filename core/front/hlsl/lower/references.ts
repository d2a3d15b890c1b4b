/** `out`, `inout` and `this`. */
import type { Func, Value } from '../../../ir/module.ts';
import type { PointerType } from '../../../ir/types.ts';
import { rootOf, walk } from '../../../ir/walk.ts';
import { type HlslType, sameType } from '../types/types.ts';
import type { Context } from './context.ts';
import { asBase, convert, type Operand } from './conversions.ts';
import { PointerPlace } from './places.ts';

const writtenParameters = new WeakMap<Func, Set<Value>>();

/** Whether a function that has been lowered may write through one of its pointer parameters. */
export function writesThrough(func: Func, position: number): boolean {
  if (!writtenParameters.has(func)) {
    const written = new Set<Value>();
    writtenParameters.set(func, written);
    walk(func.body, (instruction) => {
      if (instruction.op === 'load' || instruction.op === 'access') return;
      for (const [index, operand] of instruction.operands.entries()) {
        const isRead =
          instruction.op === 'call' && instruction.callee.body.length && !writesThrough(instruction.callee, index);
        if (operand.type.kind === 'pointer' && !isRead) written.add(rootOf(operand));
      }
    });
  }
  return writtenParameters.get(func)?.has(func.parameters[position]) === true;
}

/** Passes arguments by copying in and out. A local variable is passed in place where no one could tell. */
export class References {
  private readonly roots = new Set<Value>();
  private readonly afterwards: (() => void)[] = [];

  constructor(private readonly cx: Context) {}

  pass(operand: Operand, type: HlslType, { reads, writes }: { reads: boolean; writes: boolean }): Value {
    const { cx } = this;
    const { b } = cx;
    const place = asBase(operand.place, type);
    if (place instanceof PointerPlace && sameType(place.type, type) && this.claim(place)) {
      if (writes) this.afterwards.push(() => place.noteWrite(b));
      return place.pointer;
    }
    const copy = b.variable('argument', type.ir, reads ? convert(cx, operand, type) : undefined);
    const copyOut = () =>
      place.store(b, convert(cx, { place: new PointerPlace(type, copy), range: operand.range }, place.type));
    if (writes) this.afterwards.push(() => b.at(operand.range, copyOut));
    return copy;
  }

  private claim({ pointer, space }: PointerPlace): boolean {
    const whole = pointer.kind === 'instruction' && pointer.op === 'access' ? pointer.operands[0].type : undefined;
    const root = rootOf(pointer);
    const isComponent = (whole as PointerType | undefined)?.pointee.kind === 'vector';
    const isFirst = !this.roots.has(root);
    this.roots.add(root);
    return isFirst && space === 'function' && !isComponent;
  }

  copyOut(): void {
    for (const action of this.afterwards) action();
  }
}
