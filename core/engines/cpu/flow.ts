/** Turns a program's nodes into closures, and steers sets of lanes through them. */
import type { SourceRange } from '../../ir/source.ts';
import { EngineFault } from '../engine.ts';
import { isDivergent, isUniform } from './compiler/uniformity.ts';
import { LaneSet, NO_LANES } from './lane-set.ts';
import type { Machine } from './machine.ts';
import type { BlockNode, BreakNode, IfNode, Loop, LoopNode, Node, Operation } from './program.ts';

/**
 * Runs some nodes for a set of lanes that is not empty, and gives those that reach the end. It never changes the set
 * that it is given; the one that it gives back holds until it runs again.
 */
type Runner = (active: LaneSet) => LaneSet;

/** What starting an operation costs, in the same units as `Operation.cost`. */
const START_COST = 8;
/** For fewer lanes than this, a loop is faster than `fill`. */
const FEW_LANES = 24;
const LANE_ZERO = new LaneSet(1).fill(1).list;

export class Flow {
  private readonly body: Runner;
  private readonly blocks: BlockNode[] = [];
  private readonly loops: { readonly range?: SourceRange; turns: number }[] = [];
  /** For a lane that is breaking out of several blocks at once, the depth of the last of them; otherwise zero. */
  private readonly leavingTo: Uint16Array;
  private leavingCount = 0;
  private readonly sifted: LaneSet;
  private stepsLeft = 0;

  constructor(
    private readonly machine: Machine,
    body: readonly Node[],
    private readonly maxSteps: number,
  ) {
    this.leavingTo = new Uint16Array(machine.laneCount);
    this.sifted = this.newSet();
    this.body = this.sequence(body);
  }

  run(active: LaneSet): void {
    this.stepsLeft = this.maxSteps;
    this.body(active);
  }

  private sequence(body: readonly Node[]): Runner {
    const runners: Runner[] = [];
    for (let first = 0; first < body.length; ) {
      const node = body[first];
      let end = first + 1;
      if (node.kind === 'operation') {
        while (body[end]?.kind === 'operation') end++;
        runners.push(this.straight(body.slice(first, end) as Operation[]));
      } else if (node.kind === 'if') runners.push(this.branch(node));
      else if (node.kind === 'block') runners.push(this.block(node));
      else if (node.kind === 'loop') runners.push(this.loop(node));
      else runners.push(this.break(node));
      first = end;
    }
    if (runners.length === 1) return runners[0];
    return (entering) => {
      let active = entering;
      for (let i = 0; i < runners.length && active.count > 0; i++) active = runners[i](active);
      return active;
    };
  }

  private straight(operations: readonly Operation[]): Runner {
    const loops = operations.map((operation) => this.link(operation));
    let [fixedCost, laneCost] = [operations.length * START_COST, 0];
    for (const operation of operations) {
      if (isUniform(operation)) fixedCost += operation.cost + START_COST;
      else laneCost += operation.cost;
    }
    return (active) => {
      const { list, count } = active;
      this.stepsLeft -= fixedCost + laneCost * count;
      for (let i = 0; i < loops.length; i++) loops[i](list, count);
      return active;
    };
  }

  private link(operation: Operation): Loop {
    const { machine } = this;
    const { results, operands } = operation;
    const loop = operation.makeLoop(machine.rowsOf(results), machine.rowsOf(operands), machine, operation);
    if (!isUniform(operation)) return loop;
    const spread = machine.rowsOf(results.filter((result) => result.spread !== 'none')).map((row) => row.i32);
    const toAll = results.some((result) => result.spread === 'all');
    return (lanes, count) => {
      loop(LANE_ZERO, 1);
      for (let index = 0; index < spread.length; index++) {
        const row = spread[index];
        if (toAll || count >= FEW_LANES) row.fill(row[0]);
        else for (let i = 0; i < count; i++) row[lanes[i]] = row[0];
      }
    };
  }

  private branch(node: IfNode): Runner {
    const [then, otherwise] = [this.sequence(node.then), this.sequence(node.otherwise)];
    const test = node.makeTest(this.machine.rowsOf(node.operands));
    const { sifted } = this;
    if (!isDivergent(node)) return (active) => (test(sifted.list, LANE_ZERO, 1) ? then(active) : otherwise(active));

    // Made on first need, since most branches of a large shader never diverge.
    let [taken, skipped, joined] = [NO_LANES, NO_LANES, NO_LANES];
    return (active) => {
      const { list, count } = active;
      this.stepsLeft -= START_COST + count;
      sifted.count = test(sifted.list, list, count);
      if (sifted.count === count) return then(active);
      if (sifted.count === 0) return otherwise(active);

      if (taken === NO_LANES) [taken, skipped, joined] = [this.newSet(), this.newSet(), this.newSet()];
      const afterThen = then(taken.copy(sifted));
      if (afterThen.count === taken.count && node.otherwise.length === 0) return active;
      const afterOtherwise = otherwise(skipped.subtract(active, taken));
      if (afterThen.count + afterOtherwise.count === count) return active;
      if (afterThen.count === 0) return afterOtherwise;
      return afterOtherwise.count === 0 ? afterThen : joined.merge(afterThen, afterOtherwise);
    };
  }

  private block(node: BlockNode): Runner {
    const depth = this.blocks.push(node);
    const body = this.sequence(node.body);
    this.blocks.pop();
    const { leavingTo } = this;
    let staying: LaneSet | undefined;
    return (active) => {
      const leavingBefore = this.leavingCount;
      body(active);
      if (this.leavingCount === leavingBefore) return active;
      staying ??= this.newSet();
      staying.count = 0;
      for (let i = 0; i < active.count; i++) {
        const lane = active.list[i];
        if (leavingTo[lane] === depth) {
          leavingTo[lane] = 0;
          this.leavingCount--;
        }
        if (leavingTo[lane] === 0) staying.add(lane);
      }
      return staying;
    };
  }

  private break({ target }: BreakNode): Runner {
    const depth = this.blocks.lastIndexOf(target) + 1;
    if (depth === this.blocks.length) return () => NO_LANES;
    const { leavingTo } = this;
    return ({ list, count }) => {
      for (let i = 0; i < count; i++) leavingTo[list[i]] = depth;
      this.leavingCount += count;
      return NO_LANES;
    };
  }

  private loop({ body: nodes, range }: LoopNode): Runner {
    const body = this.sequence(nodes);
    const progress = { range, turns: 0 };
    this.loops.push(progress);
    let remaining: LaneSet | undefined;
    return (entering) => {
      for (let active = entering; ; progress.turns++) {
        const after = body(active);
        if (after.count === 0) break;
        // The set belongs to a node of the body, which will overwrite it on the next turn.
        if (after !== active) {
          remaining ??= this.newSet();
          active = remaining.copy(after);
        }
        this.stepsLeft -= START_COST * 2;
        if (this.stepsLeft < 0) this.giveUp();
      }
      progress.turns = 0;
      return NO_LANES;
    };
  }

  /** Of the loops that are running, the one that has gone round most is the likeliest to be endless. */
  private giveUp(): never {
    const { range, turns } = this.loops.reduce((most, loop) => (loop.turns > most.turns ? loop : most));
    for (const loop of this.loops) loop.turns = 0;
    this.leavingTo.fill(0);
    this.leavingCount = 0;
    const text = `The shader used up the CPU engine's budget of steps in a loop that had gone round ${turns} times. It may be endless.`;
    throw new EngineFault('STEP_LIMIT', text, range);
  }

  private newSet(): LaneSet {
    return new LaneSet(this.machine.laneCount);
  }
}
