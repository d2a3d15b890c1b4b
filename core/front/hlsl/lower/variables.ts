/** Local, `static` and `groupshared` variables. */

import { bool, isConstant, zero } from '../../../ir/constants.ts';
import { errorAt } from '../../../ir/diagnostics.ts';
import type { Func, Global, Value } from '../../../ir/module.ts';
import * as ir from '../../../ir/types.ts';
import type { Declarator, Identifier } from '../syntax/ast.ts';
import { describe, type HlslType, holdsArrays, holdsData, holdsObjects, isUnsized } from '../types/types.ts';
import { aliasFor } from './aliases.ts';
import { type Context, declare } from './context.ts';
import { debugVariable, noteValue } from './debug.ts';
import { Emitter } from './emitter.ts';
import { initialValue } from './initializers.ts';
import { type Place, PointerPlace, Temporary, wholeOf } from './places.ts';
import type { Variable } from './scope.ts';

/** One declarator, with its type worked out. */
export interface VariableDeclaration extends Declarator {
  readonly type: HlslType;
  readonly modifiers: ReadonlySet<string>;
}

const whyReadOnly = ({ modifiers, name }: VariableDeclaration): string | undefined =>
  modifiers.has('const') || modifiers.has('constexpr') ? `the const variable '${name.text}'` : undefined;

export function declareVariable(
  cx: Context,
  name: Identifier,
  type: HlslType,
  variable: Omit<Variable, 'kind'>,
  isConst = false,
): void {
  declare(
    cx,
    name,
    { kind: 'variable', ...variable },
    { kind: isConst ? 'constant' : 'variable', detail: describe(type, name.text) },
  );
}

function declareAt(cx: Context, { name }: VariableDeclaration, place: Place, isLocal: boolean): void {
  const isConst = place instanceof Temporary && isConstant(place.value);
  declareVariable(
    cx,
    name,
    place.type,
    { place: () => place, emitter: isLocal && !isConst ? cx.b : undefined },
    isConst,
  );
}

function evaluate(cx: Context, { type, initializer, name }: VariableDeclaration): { type: HlslType; value?: Value } {
  if (initializer) return initialValue(cx, type, initializer);
  if (isUnsized(type)) throw errorAt(name.range, `the array '${name.text}' needs a length or an initializer`);
  return { type };
}

/** A variable keeps its type despite a faulty initializer, so that its uses are still checked. */
function evaluateLocal(cx: Context, declaration: VariableDeclaration): { type: HlslType; value?: Value } {
  const { type } = declaration;
  if (isUnsized(type) || whyReadOnly(declaration)) return evaluate(cx, declaration);
  return cx.unit.diagnostics.recover(() => evaluate(cx, declaration)) ?? { type };
}

export function declareLocal(cx: Context, declaration: VariableDeclaration): void {
  const { b, beforeSwitch } = cx;
  const { name, range } = declaration;
  const readOnly = whyReadOnly(declaration);
  const { type, value } = evaluateLocal(cx, declaration);
  const debug = debugVariable(b, name, type, 'local');
  // A const needs no storage, unless it is indexed like an array or a later case of a switch may see it.
  if (value && readOnly && (isConstant(value) || !(beforeSwitch || holdsArrays(type)))) {
    declareAt(cx, declaration, new Temporary(type, value, readOnly), true);
  } else {
    const storage = { name: name.text, debug, uninitialized: !value && holdsData(type) };
    let pointer!: Value;
    b.within(beforeSwitch ?? b.current, () => {
      pointer = b.variable(storage, type.ir, beforeSwitch ? undefined : value);
    });
    if (beforeSwitch && value) b.store(pointer, value);
    declareAt(cx, declaration, new PointerPlace(type, pointer, wholeOf(debug), readOnly), true);
  }
  noteValue(b, debug, value);
  b.takeStep(range);
}

function declareGlobal(
  cx: Context,
  declaration: VariableDeclaration,
  type: HlslType,
  space: ir.AddressSpace,
  value?: Value,
): Global {
  const { name } = declaration;
  const debug = debugVariable(cx.b, name, type, 'global');
  const global: Global = {
    kind: 'global',
    name: name.text,
    type: ir.pointerTo(space, type.ir),
    debug,
    uninitialized: space === 'workgroup',
    initializer: value && isConstant(value) ? value : undefined,
  };
  declareAt(cx, declaration, new PointerPlace(type, global, wholeOf(debug), whyReadOnly(declaration)), false);
  return global;
}

export function declareGroupShared(cx: Context, declaration: VariableDeclaration): void {
  const { name, initializer } = declaration;
  if (holdsObjects(declaration.type)) throw errorAt(name.range, 'a groupshared variable cannot hold objects');
  if (initializer) cx.unit.diagnostics.warning(initializer.range, "a groupshared variable's initializer is ignored");
  const { type } = cx.b.unevaluated(() => evaluate(cx, declaration));
  declareGlobal(cx, declaration, type, 'workgroup');
}

/** Inside a function, an initializer that is not constant runs when it is first reached; outside, before the entry point. */
export function declareStatic(outer: Context, declaration: VariableDeclaration): void {
  const cx = outer.function ? outer : { ...outer, b: new Emitter() };
  const { b } = cx;
  const { name, range, initializer } = declaration;
  const readOnly = whyReadOnly(declaration);
  const alias = readOnly && initializer && !cx.function && aliasFor(cx, declaration.type, initializer, readOnly);
  const { block, result } = b.detached(() => {
    const evaluated = evaluate(cx, declaration);
    b.flushWrites(range);
    return evaluated;
  });
  const { type, value } = result;
  if (alias && value && !isConstant(value)) {
    declareVariable(cx, name, type, { place: alias });
    return;
  }
  if (readOnly && (!value || isConstant(value))) {
    declareAt(cx, declaration, new Temporary(type, value ?? zero(type.ir), readOnly), false);
    return;
  }
  if (cx.inlinedExit)
    throw errorAt(range, 'a static variable is not supported in a function that works on its arguments in place');
  const global = declareGlobal(cx, declaration, type, 'private', value);
  const isComputed = value !== undefined && !isConstant(value);
  if (isComputed) b.within(block, () => b.at(range, () => b.store(global, value)));
  if (!cx.function) {
    const initialize: Func = { name: `initialize_${name.text}`, parameters: [], result: ir.VOID, body: block };
    cx.unit.statics.push({ global, range, initialize: isComputed ? initialize : undefined });
    return;
  }
  if (isComputed) {
    const done: Global = { kind: 'global', name: `${name.text}_initialized`, type: ir.pointerTo('private', ir.BOOL) };
    b.if(b.op('not', b.load(done)), () => {
      b.appendAll(block);
      b.store(done, bool(true));
    });
  }
  if (global.debug) noteValue(b, global.debug, b.load(global));
  b.takeStep(range);
}
