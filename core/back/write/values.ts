/**
 * Decides which values of a function are written where they are used and which get a `let`.
 *
 * A value that is used once, in its own block, waits as text until its user takes it; so does one that costs nothing to
 * repeat, such as `v.x`. Whatever could change a waiting value first binds it to a name, so the IR's order is kept.
 */
import { type Instruction, nestedBlocks } from '../../ir/instructions.ts';
import type { Block, Func, Value } from '../../ir/module.ts';
import { type Expression, primary } from './syntax.ts';

/** Stands for everything that other functions and lanes can see: globals, resources, and which lanes are active. */
export const MEMORY = 'memory';
/** `MEMORY`, a local variable, or a pointer parameter. */
export type Place = Value | typeof MEMORY;

/** What the text of an expression depends on and does. */
export interface Footprint {
  readonly reads: Set<Place>;
  writes: boolean;
  /** It is only a name or a literal, or a part of one. */
  cheap: boolean;
}

interface Waiting extends Footprint {
  readonly expression: Expression;
  readonly instruction: Instruction;
  remaining: number;
}

export interface Usage {
  count: number;
  /** The one block that has all its uses, if there is one. */
  block: Block | undefined;
}

/** Instructions that are not in the result are dead. A pointer is spelled out at each use, so its indices count there. */
export function countUses(
  func: Func,
  operandsOf: (instruction: Instruction) => readonly Value[],
  mustStay: (instruction: Instruction) => boolean,
): Map<Value, Usage> {
  const uses = new Map<Value, Usage>();
  const use = (value: Value, block: Block): void => {
    const usage = uses.get(value) ?? { count: 0, block };
    uses.set(value, { count: usage.count + 1, block: usage.block === block ? block : undefined });
    if (value.kind === 'instruction' && value.op === 'access') for (const part of value.operands) use(part, block);
  };
  const visit = (block: Block): void => {
    for (const instruction of block.toReversed()) {
      if (instruction.op === 'access' || !(uses.has(instruction) || mustStay(instruction))) continue;
      if (!uses.has(instruction)) uses.set(instruction, { count: 0, block });
      for (const nested of nestedBlocks(instruction)) visit(nested);
      for (const operand of operandsOf(instruction)) use(operand, block);
    }
  };
  visit(func.body);
  return uses;
}

/** Longer expressions are hard to read, and WGSL limits how deeply they nest. */
const LONGEST_EXPRESSION = 72;

export class Values {
  private readonly named = new Map<Value, Expression>();
  /** Those that read or write something. They are kept apart because every statement looks through them. */
  private readonly fragile = new Map<Value, Waiting>();
  private readonly sturdy = new Map<Value, Waiting>();

  constructor(private readonly declare: (expression: Expression, instruction: Instruction) => string) {}

  name(value: Value, expression: Expression): void {
    this.named.set(value, expression);
  }

  define(instruction: Instruction, expression: Expression, footprint: Footprint, usage: Usage, block: Block): void {
    const nests = usage.count === 1 && usage.block === block && expression.text.length <= LONGEST_EXPRESSION;
    const waiting = { ...footprint, expression, instruction, remaining: usage.count };
    if (!nests && !footprint.cheap) this.bind(waiting);
    else (footprint.writes || footprint.reads.size ? this.fragile : this.sturdy).set(instruction, waiting);
  }

  /** Adds what the value depends on to its user's footprint. */
  take(value: Value, user: Footprint): Expression {
    const waiting = this.fragile.get(value) ?? this.sturdy.get(value);
    if (!waiting) {
      const name = this.named.get(value);
      if (!name) throw new TypeError('a value is used outside its scope');
      return name;
    }
    if (--waiting.remaining === 0) this.fragile.delete(value);
    for (const place of waiting.reads) user.reads.add(place);
    user.writes ||= waiting.writes;
    user.cheap &&= waiting.cheap;
    return waiting.expression;
  }

  /** Binds each waiting value that has a side effect, or that reads one of the places about to change. */
  settle(changing: Place | 'everything' | 'nothing'): void {
    for (const waiting of this.fragile.values()) {
      const isAffected = changing === 'everything' || (changing !== 'nothing' && waiting.reads.has(changing));
      if (waiting.writes || isAffected) this.bind(waiting);
    }
  }

  private bind({ instruction, expression }: Waiting): void {
    this.fragile.delete(instruction);
    this.named.set(instruction, primary(this.declare(expression, instruction)));
  }
}
