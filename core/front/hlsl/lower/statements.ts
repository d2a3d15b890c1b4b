import { constant, constantNumber } from '../../../ir/constants.ts';
import { errorAt } from '../../../ir/diagnostics.ts';
import { isTerminator, type Label, nestedBlocks } from '../../../ir/instructions.ts';
import type { Block, Value } from '../../../ir/module.ts';
import * as ir from '../../../ir/types.ts';
import { walk } from '../../../ir/walk.ts';
import type { Expression, Statement, StatementOf } from '../syntax/ast.ts';
import { VOID } from '../types/types.ts';
import type { Context } from './context.ts';
import { noteValue } from './debug.ts';
import { lowerDeclaration } from './declarations.ts';
import { lowerExpression } from './expressions.ts';
import { initialValue } from './initializers.ts';
import { lowerCondition } from './operators.ts';
import { Scope, type UserFunction } from './scope.ts';
import { lowerSwitch } from './switch.ts';

/** Runs `lower` in a new scope, for names and for the debugger. */
export function scoped(cx: Context, lower: (inner: Context) => void): void {
  const { b } = cx;
  const parent = b.debugScope;
  b.debugScope = parent && { name: parent.name, parent };
  try {
    lower({ ...cx, scope: new Scope(cx.scope), beforeSwitch: undefined });
  } finally {
    b.debugScope = parent;
  }
}

function lowerNested(cx: Context, node: Statement): void {
  scoped(cx, (inner) => lowerStatements(inner, node.kind === 'block' ? node.body : [node]));
}

/** A faulty condition is reported, and the statements under it are still checked. */
function steppedCondition(cx: Context, node: Expression): Value {
  const condition = cx.unit.diagnostics.recover(() => lowerCondition(cx, node)) ?? constant(ir.BOOL, true);
  cx.b.takeStep(node.range);
  return condition;
}

function lowerIf(cx: Context, { condition: node, then, otherwise }: StatementOf<'if'>): void {
  const { b } = cx;
  const condition = steppedCondition(cx, node);
  const [ifTrue, ifFalse] = [then, otherwise].map((branch) => b.within([], () => branch && lowerNested(cx, branch)));
  const known = constantNumber(condition);
  if (known === undefined) b.emit('if', ir.VOID, [condition], { then: ifTrue, otherwise: ifFalse });
  else b.appendAll(known ? ifTrue : ifFalse);
}

function lowerLoop(cx: Context, { condition, increment, body }: StatementOf<'for'>): void {
  const { b } = cx;
  const run = (label: Label): void => {
    const holds = condition && steppedCondition(cx, condition);
    if (holds && constantNumber(holds) !== 1) b.if(b.op('not', holds), () => b.break(label));
    lowerNested({ ...cx, breakTarget: label, continueTarget: label }, body);
  };
  b.loop(
    run,
    () => increment && lowerStatements(cx, [{ kind: 'expression', expression: increment, range: increment.range }]),
  );
}

function lowerFor(cx: Context, node: StatementOf<'for'>): void {
  scoped(cx, (inner) => {
    if (node.initial) lowerStatements({ ...inner, beforeSwitch: cx.beforeSwitch }, [node.initial]);
    lowerLoop(inner, node);
    if (cx.unit.options.version >= 2021) return;
    // Before HLSL 2021 a loop's variable lives on after it, hiding any earlier one of its name.
    for (const [name, entity] of inner.scope.entities) cx.scope.entities.set(name, { ...entity, leaked: true });
  });
}

function returnedValue(cx: Context, { value: node, range }: StatementOf<'return'>): Value | undefined {
  const { name, result } = cx.function as UserFunction;
  if (result !== VOID) {
    if (!node) throw errorAt(range, `'${name.text}' must return a '${result.name}'`);
    return initialValue(cx, result, node).value;
  }
  if (node && lowerExpression(cx, node).type !== VOID)
    throw errorAt(node.range, `'${name.text}' returns void, not a value`);
  return undefined;
}

function lowerReturn(cx: Context, node: StatementOf<'return'>): void {
  const { b, inlinedExit, resultVariable } = cx;
  const value = returnedValue(cx, node);
  if (value && resultVariable) noteValue(b, resultVariable, value);
  b.takeStep(node.range);
  if (value && inlinedExit?.result) b.store(inlinedExit.result, value);
  if (inlinedExit) b.break(inlinedExit.label);
  else b.return(value);
}

const LOWER: { readonly [Kind in Statement['kind']]: (cx: Context, node: StatementOf<Kind>) => void } = {
  block: lowerNested,
  declaration: (cx, { declaration }) => lowerDeclaration(cx, declaration),
  expression: (cx, { expression, range }) => {
    lowerExpression(cx, expression);
    cx.b.takeStep(range);
  },
  if: lowerIf,
  for: lowerFor,
  do: (cx, { body, condition }) =>
    cx.b.loop(
      (label) => lowerNested({ ...cx, breakTarget: label, continueTarget: label }, body),
      () => cx.b.emit('breakIf', ir.VOID, [cx.b.op('not', steppedCondition(cx, condition))]),
    ),
  switch: (cx, node) => lowerSwitch(cx, node),
  return: lowerReturn,
  break: ({ b, breakTarget }, { range }) => {
    if (!breakTarget) throw errorAt(range, "'break' must be inside a loop or a switch");
    b.takeStep(range);
    b.break(breakTarget);
  },
  continue: ({ b, continueTarget }, { range }) => {
    if (!continueTarget) throw errorAt(range, "'continue' must be inside a loop");
    b.takeStep(range);
    b.continue(continueTarget);
  },
  discard: ({ b }, { range }) => {
    b.takeStep(range);
    b.emit('discard', ir.VOID, []);
  },
};

export function lowerStatements(cx: Context, nodes: readonly Statement[]): void {
  for (const node of nodes) {
    if (cx.unit.diagnostics.isFull) return;
    const lower = LOWER[node.kind] as (cx: Context, node: Statement) => void;
    cx.unit.diagnostics.recover(() => cx.b.at(node.range, () => lower(cx, node)));
  }
}

/** Whether control may reach the end of a block. */
export function fallsThrough(block: Block): boolean {
  const last = block.at(-1);
  if (!last || isTerminator(last)) return !last;
  if (last.op !== 'if' && last.op !== 'switch' && last.op !== 'loop') return true;
  let isLeft = false;
  if (last.op !== 'if') {
    walk([last], (inner) => {
      isLeft ||= inner.op === 'break' ? inner.target === last.label : inner.op === 'breakIf';
    });
  }
  return isLeft || (last.op !== 'loop' && nestedBlocks(last).some(fallsThrough));
}
