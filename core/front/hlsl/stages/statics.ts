import type { Func, Shader, Value } from '../../../ir/module.ts';
import { prepend } from '../../../ir/rewrite.ts';
import { reachableFunctions, walk } from '../../../ir/walk.ts';
import type { StaticVariable, Unit } from '../lower/context.ts';
import { noteValue } from '../lower/debug.ts';
import { Emitter } from '../lower/emitter.ts';
import type { UserFunction } from '../lower/scope.ts';

/** The static globals that a function needs, in source order, with those that their initializers need. */
export function staticsUsedBy({ statics }: Unit, root: Func): StaticVariable[] {
  const used = new Set<Value>();
  const noteUses = (func: Func): void => {
    for (const { body } of reachableFunctions(func)) {
      walk(body, ({ operands }) => {
        for (const operand of operands) if (operand.kind === 'global') used.add(operand);
      });
    }
  };
  if (statics.length) noteUses(root);
  for (const { global, initialize } of statics.toReversed()) if (initialize && used.has(global)) noteUses(initialize);
  return statics.filter(({ global }) => used.has(global));
}

const alreadyShown = new WeakSet<Func>();

/** Gives the debugger each static's first value, in steps just after the entry function's own first. */
function showInitialValues({ func }: UserFunction, statics: readonly StaticVariable[]): void {
  const position = func.body.findIndex(({ op }) => op === 'step');
  const enter = func.body[position];
  if (enter?.op !== 'step' || alreadyShown.has(func)) return;
  alreadyShown.add(func);
  const b = new Emitter();
  b.debugScope = enter.step.scope;
  for (const { global, range } of statics) {
    if (global.debug) noteValue(b, global.debug, global.initializer ?? b.load(global));
    b.flushWrites(range);
  }
  func.body.splice(position + 1, 0, ...b.current);
}

/** Makes a shader begin by running the initializers of the statics that it uses. */
export function initializeStatics(unit: Unit, { entry }: Shader, fn: UserFunction): void {
  const statics = staticsUsedBy(unit, entry);
  prepend(entry.body, (b) => {
    for (const { initialize } of statics) if (initialize) b.call(initialize);
  });
  showInitialValues(fn, statics);
}
