/**
 * Stops loops that run for too long. An invocation's loops share one allowance, so that nesting does not multiply it,
 * and once any invocation has spent its own the others give up soon after.
 */
import { Builder, buildFunction } from '../../ir/builder.ts';
import { u32 } from '../../ir/constants.ts';
import type { InstructionOf } from '../../ir/instructions.ts';
import type { Block, Func, Global, Shader, Value } from '../../ir/module.ts';
import { rewriteShader } from '../../ir/rewrite.ts';
import { BOOL, pointerTo, U32, VOID } from '../../ir/types.ts';
import { walk } from '../../ir/walk.ts';
import { FINDINGS_BUFFER, type Findings, hazard } from './findings.ts';
import { FINDING } from './layout.ts';

export const MOST_ITERATIONS = 1 << 21;
/** For a loop with a barrier in it, whose threads must all leave together, and so cannot look at anything shared. */
export const MOST_BARRIER_ITERATIONS = 1 << 16;
const ITERATIONS_BETWEEN_LOOKS = 1 << 10;

const privateWord = (name: string): Global => ({ kind: 'global', name, type: pointerTo('private', U32) });

function hasBarrier(block: Block, known: Map<Func, boolean>): boolean {
  let found = false;
  walk(block, (instruction) => {
    if (instruction.op === 'barrier' && instruction.sync) found = true;
    if (instruction.op !== 'call') return;
    const { callee } = instruction;
    known.set(callee, known.get(callee) ?? hasBarrier(callee.body, known));
    found ||= known.get(callee) === true;
  });
  return found;
}

export function guardLoops(shader: Shader, findings: Findings): void {
  const [fuel, looks, longest, blamed] = ['loopFuel', 'loopLooks', 'longestLoop', 'blamedLoop'].map(privateWord);
  const allowance = MOST_ITERATIONS / ITERATIONS_BETWEEN_LOOKS;

  /** Of nested loops that are all being stopped, the one that has gone round most often is to blame. */
  const mustStop = buildFunction('loopMustStop', { slot: U32, turns: U32 }, BOOL, (b, slot, turns) => {
    const looked = b.op('add', b.load(looks), 1);
    b.store(looks, looked);
    const spent = b.op('gt', looked, allowance);
    b.if(b.op('and', spent, b.op('gt', turns, b.load(longest))), () => {
      b.store(longest, turns);
      b.store(blamed, slot);
    });
    const stopped = b.variable('stopped', BOOL, spent);
    b.if(b.op('gt', looked, 1), () => {
      const operands = [b.resource(FINDINGS_BUFFER), u32(FINDING.stopOffset), b.convert(spent, U32)];
      const flag = b.emit('bufferAtomic', U32, operands, { operation: 'or' });
      b.store(stopped, b.op('or', spent, b.op('eq', flag, 1)));
    });
    b.store(fuel, b.select(b.load(stopped), u32(0), u32(ITERATIONS_BETWEEN_LOOKS)));
    return b.load(stopped);
  });

  const guard = (
    b: Builder,
    { label }: InstructionOf<'loop'>,
    turns: Value,
    slot: Value,
    synchronizes: boolean,
  ): void => {
    const turn = b.op('add', b.load(turns), 1);
    b.store(turns, turn);
    if (synchronizes) {
      b.if(b.op('gt', turn, MOST_BARRIER_ITERATIONS), () => {
        findings.report(b, slot);
        b.break(label);
      });
      return;
    }
    const left = b.load(fuel);
    b.store(fuel, b.op('sub', left, 1));
    b.if(b.op('eq', left, 0), () => b.if(b.call(mustStop, slot, turn), () => b.break(label)));
  };

  const barriers = new Map<Func, boolean>();
  let guarded = false;
  rewriteShader(shader, (loop, b) => {
    if (loop.op !== 'loop' || !loop.origin) return undefined;
    const synchronizes = hasBarrier([loop], barriers);
    const limit = synchronizes ? MOST_BARRIER_ITERATIONS : MOST_ITERATIONS;
    const slot = findings.slot(
      b,
      hazard('LOOP_LIMIT', `This loop was stopped after ${limit} iterations. It may be endless.`),
    );
    const head = new Builder();
    head.origin = loop.origin;
    guard(head, loop, b.variable('turns', U32), slot, synchronizes);
    loop.body.unshift(...head.current);
    guarded ||= !synchronizes;
    return undefined;
  });
  if (!guarded) return;

  const { entry } = shader;
  const parameters = Object.fromEntries(entry.parameters.map(({ type }, at) => [`argument${at}`, type]));
  shader.entry = buildFunction(`guarded_${shader.name}`, parameters, VOID, (b, ...given) => {
    b.call(entry, ...given);
    b.if(b.op('ne', b.load(blamed), 0), () => findings.report(b, b.load(blamed)));
    b.store(blamed, 0);
  });
}
