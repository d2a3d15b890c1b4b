import type { Block, Func } from '../../../ir/module.ts';
import type { Lowering, Rules } from '../compiler/lowering.ts';
import { SIGNED_LOOPS } from '../loops/integers.ts';
import type { BlockNode, LoopMaker, Register } from '../program.ts';
import { wordCount } from '../words.ts';

/** Emits a function's body, whose parameters are bound already. `prologue` comes first within it. */
export function inline({ body, result: type }: Func, to: Lowering, prologue?: () => void): readonly Register[] {
  const result = to.variables(to.zeros(wordCount(type)));
  to.block((exit) => {
    prologue?.();
    to.frames.push({ exit, result });
    const last = body.at(-1);
    // The last return needs no jump, and a function without jumps needs no block.
    to.lower(last?.op === 'return' ? body.slice(0, -1) : body);
    if (last?.op === 'return') to.assign(result, to.allWords(last.operands));
    to.frames.pop();
  });
  return to.read(result);
}

function caseFinder(cases: ReadonlyMap<number, number>, otherwise: number): LoopMaker {
  return ([{ i32: result }], [{ i32: selector }]) =>
    (lanes, count) => {
      for (let i = 0, l = lanes[0]; i < count; l = lanes[++i]) result[l] = cases.get(selector[l]) ?? otherwise;
    };
}

/** Finds the chosen body by halving, because structurized code may have hundreds of cases. */
function branchAmong(bodies: readonly Block[], first: number, chosen: Register, to: Lowering): void {
  if (bodies.length === 1) {
    to.lower(bodies[0]);
    return;
  }
  const half = bodies.length >> 1;
  to.if(
    to.word(SIGNED_LOOPS.lt, chosen, to.constant(first + half)),
    () => branchAmong(bodies.slice(0, half), first, chosen, to),
    () => branchAmong(bodies.slice(half), first + half, chosen, to),
  );
}

export const CONTROL_RULES = {
  if: ({ operands: [condition], then, otherwise }, to) =>
    to.if(
      to.wordsOf(condition)[0],
      () => to.lower(then),
      () => to.lower(otherwise),
    ),

  block: ({ label, body }, to) =>
    to.block((exit) => {
      to.breakTargets.set(label, exit);
      to.lower(body);
    }),

  loop: ({ label, body, continuing, origin }, to) =>
    to.block((exit) => {
      to.breakTargets.set(label, exit);
      to.loopExits.push(exit);
      const turn = to.collect(() => {
        to.block((next) => {
          to.continueTargets.set(label, next);
          to.lower(body);
        });
        to.lower(continuing);
      });
      to.loopExits.pop();
      to.append({ kind: 'loop', start: 0, end: 0, body: turn, range: origin?.range });
    }),

  switch: ({ label, cases, otherwise, operands: [selector] }, to) =>
    to.block((exit) => {
      to.breakTargets.set(label, exit);
      const numbers = new Map(cases.flatMap(({ values }, index) => values.map((value) => [value | 0, index] as const)));
      const chosen = to.word(caseFinder(numbers, cases.length), ...to.wordsOf(selector));
      branchAmong([...cases.map(({ body }) => body), otherwise], 0, chosen, to);
    }),

  break: ({ target }, to) => to.break(to.breakTargets.get(target) as BlockNode),
  continue: ({ target }, to) => to.break(to.continueTargets.get(target) as BlockNode),
  breakIf: ({ operands: [condition] }, to) =>
    to.if(to.wordsOf(condition)[0], () => to.break(to.loopExits[to.loopExits.length - 1])),

  return: ({ operands }, to) => {
    const { exit, result } = to.frames[to.frames.length - 1];
    to.assign(result, to.allWords(operands));
    to.break(exit);
  },

  call: ({ callee, operands }, to) => {
    for (const [position, parameter] of callee.parameters.entries()) {
      if (parameter.type.kind === 'pointer') to.places.set(parameter, to.placeOf(operands[position]));
      else to.define(parameter, to.wordsOf(operands[position]));
    }
    return inline(callee, to);
  },

  discard: (_, to) => {
    to.assign(to.helperFlag, [to.constant(1)]);
    // Where no other lane will look at this one, running on could only waste time.
    if (!to.hasHelpers) to.break(to.frames[0].exit);
  },
} satisfies Partial<Rules>;
