import { constant, constantNumber } from '../../../ir/constants.ts';
import type { DebugVariable } from '../../../ir/debug-info.ts';
import { errorAt } from '../../../ir/diagnostics.ts';
import { isTerminator, type Label, nestedBlocks, type SwitchCase } from '../../../ir/instructions.ts';
import type { Block, Value } from '../../../ir/module.ts';
import * as ir from '../../../ir/types.ts';
import { walk } from '../../../ir/walk.ts';
import type { Expression, Statement, StatementOf, SwitchSection } from '../syntax/ast.ts';
import { asNumeric, componentCount, elementOf, INT, UINT, VOID } from '../types/types.ts';
import type { Context } from './context.ts';
import { cast, concreteType } from './conversions.ts';
import { noteValue } from './debug.ts';
import { lowerDeclaration } from './declarations.ts';
import { lowerExpression, lowerOperand } from './expressions.ts';
import { initialValue } from './initializers.ts';
import { constantInteger } from './lookup.ts';
import { lowerCondition } from './operators.ts';
import { Scope, type UserFunction } from './scope.ts';

/** Runs `lower` in a new scope, for names and for the debugger. */
function scoped(cx: Context, lower: (inner: Context) => void): void {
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

interface Section {
  readonly values: number[];
  readonly isDefault: boolean;
  readonly block: Block;
}

function lowerSection(
  cx: Context,
  { labels, body }: SwitchSection,
  type: ir.Type,
  seen: Set<number | 'default'>,
  node: Statement,
): Section {
  const keys = labels.flatMap((label) => {
    const key = cx.unit.diagnostics.recover(() => {
      const value = label ? Number(constant(type, constantInteger(cx, label, 'a case').value).data) : 'default';
      if (seen.has(value))
        throw errorAt((label ?? node).range, `this switch already has ${label ? `a case ${value}` : 'a default'}`);
      seen.add(value);
      return value;
    });
    return key ?? [];
  });
  const block = cx.b.within([], () => lowerStatements(cx, body));
  return { values: keys.filter((key) => key !== 'default'), isDefault: keys.includes('default'), block };
}

/** Sections that fall into one another become one case, in which each runs unless a later one was chosen. */
function joinSections({ b }: Context, selector: Value, run: readonly Section[]): Block {
  return b.within([], () => {
    for (const [index, { block }] of run.entries()) {
      const [sofar, later] = [run.slice(0, index + 1), run.slice(index + 1)];
      const byExclusion = !later.some(({ isDefault }) => isDefault);
      const tests = (byExclusion ? later : sofar).flatMap(({ values }) =>
        values.map((value) => b.op('eq', selector, value)),
      );
      if (!later.length || (!tests.length && byExclusion)) b.appendAll(block);
      else if (tests.length) {
        const matches = tests.reduce((any, test) => b.op('or', any, test));
        b.if(byExclusion ? b.op('not', matches) : matches, () => b.appendAll(block));
      }
    }
  });
}

function lowerSelector(cx: Context, node: Expression): Value {
  const operand = lowerOperand(cx, node);
  const type = asNumeric(concreteType(operand.place));
  if (!type || componentCount(type) > 1) throw errorAt(node.range, `cannot switch on '${operand.place.type.name}'`);
  const element = elementOf(type);
  const isWide = element.ir.bits === 64 && ir.isInteger(element.ir);
  return cast(cx, operand, isWide ? element : element.ir.class === 'uint' ? UINT : INT, node.range);
}

function lowerSwitch(outer: Context, node: StatementOf<'switch'>): void {
  const { b } = outer;
  const selector = lowerSelector(outer, node.selector);
  b.takeStep(node.selector.range);
  const label: Label = { name: 'switch' };
  const beforeSwitch = b.current;
  scoped(outer, (inner) => {
    const cx = { ...inner, breakTarget: label, beforeSwitch };
    const seen = new Set<number | 'default'>();
    const sections = node.sections.map((section) => lowerSection(cx, section, selector.type, seen, node));
    const cases: SwitchCase[] = [];
    let otherwise: Block = [];
    let run: Section[] = [];
    for (const section of sections) {
      run.push(section);
      if (section !== sections.at(-1) && fallsThrough(section.block)) continue;
      const body = joinSections(cx, selector, run);
      const last = body.at(-1);
      if (last?.op === 'break' && last.target === label) body.pop();
      if (run.some(({ isDefault }) => isDefault)) otherwise = body;
      else cases.push({ values: run.flatMap(({ values }) => values), body });
      run = [];
    }
    if (ir.scalarOf(selector.type).bits === 32) b.emit('switch', ir.VOID, [selector], { label, cases, otherwise });
    else emitWideSwitch(cx, selector, { label, cases, otherwise });
  });
}

/** The IR switches on 32 bits, so a 64-bit selector is replaced by the position of its case. */
function emitWideSwitch(
  { b }: Context,
  selector: Value,
  wide: { label: Label; cases: SwitchCase[]; otherwise: Block },
): void {
  let position: Value = constant(ir.I32, -1);
  for (const [index, { values }] of wide.cases.entries()) {
    for (const value of values) position = b.select(b.op('eq', selector, value), constant(ir.I32, index), position);
  }
  const cases = wide.cases.map(({ body }, index) => ({ values: [index], body }));
  b.emit('switch', ir.VOID, [position], { ...wide, cases });
}

function lowerReturn(cx: Context, { value: node, range }: StatementOf<'return'>): void {
  const { b } = cx;
  const { name, result } = cx.function as UserFunction;
  if (result === VOID) {
    if (node && lowerExpression(cx, node).type !== VOID)
      throw errorAt(node.range, `'${name.text}' returns void, not a value`);
    b.takeStep(range);
    b.return();
    return;
  }
  if (!node) throw errorAt(range, `'${name.text}' must return a '${result.name}'`);
  const { value } = initialValue(cx, result, node);
  noteValue(b, cx.resultVariable as DebugVariable, value);
  b.takeStep(range);
  b.return(value);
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
  switch: lowerSwitch,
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
