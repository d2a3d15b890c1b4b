/** Declares functions and lowers their bodies. */
import { parameter as irParameter } from '../../../ir/builder.ts';
import { errorAt } from '../../../ir/diagnostics.ts';
import type { Parameter } from '../../../ir/module.ts';
import type { SourceRange } from '../../../ir/source.ts';
import { pointerTo, scalarCount } from '../../../ir/types.ts';
import { meshOutputKind } from '../stages/outputs.ts';
import type { FunctionDeclaration, ParameterDeclaration } from '../syntax/ast.ts';
import { describe, holdsArrays, isUnsized, type Struct, sameType, VOID } from '../types/types.ts';
import { type Context, contextIn, declare, redefinition, type Unit } from './context.ts';
import { debugVariable, noteValue } from './debug.ts';
import { Emitter } from './emitter.ts';
import { lookUp, qualifyingScope, resolveType, withDimensions } from './lookup.ts';
import { instanceFor, signatureOf } from './overloads.ts';
import { type Place, PointerPlace, Temporary, wholeOf } from './places.ts';
import { type Direction, type Overloads, Scope, type UserFunction, type UserParameter } from './scope.ts';
import { fallsThrough, lowerStatements } from './statements.ts';
import { checkStorable, defineOutsideMember } from './structs.ts';
import { instantiating, templateValues } from './templates.ts';

function directionOf({ type: { modifiers } }: ParameterDeclaration): Direction {
  if (meshOutputKind(modifiers)) return 'meshOutput';
  if (modifiers.has('inout') || (modifiers.has('in') && modifiers.has('out'))) return 'inout';
  return modifiers.has('out') ? 'out' : 'in';
}

function resolveParameter(cx: Context, declaration: ParameterDeclaration): UserParameter {
  const type = withDimensions(cx, resolveType(cx, declaration.type), declaration.dimensions);
  // A method may take its own struct, which is complete by the time that anything is passed.
  if (type.kind !== 'struct') checkStorable(type, declaration.name);
  if (isUnsized(type)) throw errorAt(declaration.range, 'an array parameter needs a length');
  const direction = directionOf(declaration);
  const isQuery = type.kind === 'object' && type.family === 'rayQuery';
  return { type, direction: isQuery ? 'inout' : direction, declaration };
}

export function createFunction(
  cx: Context,
  declaration: FunctionDeclaration,
  owner: Struct | undefined,
  isInstance = cx.unit.templates.depth > 0,
): UserFunction {
  const { name, range } = declaration;
  const result = withDimensions(cx, resolveType(cx, declaration.result), declaration.resultDimensions);
  const parameters = declaration.parameters.map((each) => resolveParameter(cx, each));
  const passed = parameters.flatMap(({ type, direction, declaration: { name: own } }) =>
    direction === 'meshOutput'
      ? []
      : irParameter(own.text || 'unnamed', direction === 'in' ? type.ir : pointerTo('function', type.ir)),
  );
  if (owner) passed.unshift(irParameter('this', pointerTo('function', owner.ir)));
  const func = { name: name.text, parameters: passed, result: result.ir, body: [], origin: { range } };
  const { scope } = cx;
  const attributes = [...declaration.attributes];
  return { name, owner, result, parameters, func, attributes, isInstance, declaration, scope, state: 'waiting' };
}

function overloadsFor(scope: Scope, { name }: FunctionDeclaration): Overloads {
  const earlier = scope.entities.get(name.text);
  if (earlier?.meaning.kind === 'functions') return earlier.meaning;
  if (earlier && earlier.meaning.kind !== 'faulty') throw redefinition(name, earlier.range);
  const meaning: Overloads = { kind: 'functions', functions: [], templates: [] };
  scope.entities.set(name.text, { meaning, range: name.range });
  return meaning;
}

const sameParameters = (a: UserFunction, b: UserFunction): boolean =>
  a.parameters.length === b.parameters.length &&
  a.parameters.every(
    ({ type, direction }, index) =>
      sameType(type, b.parameters[index].type) && (direction === 'in') === (b.parameters[index].direction === 'in'),
  );

/** Takes a later declaration of a function, which may be its definition. */
function redeclare({ unit, scope }: Context, known: UserFunction, fresh: UserFunction): UserFunction {
  const { declaration, name } = fresh;
  if (!sameType(known.result, fresh.result)) {
    throw errorAt(name.range, `'${name.text}' was declared earlier to return '${known.result.name}'`);
  }
  unit.outline?.refer(known.name.range, name);
  known.attributes.push(...declaration.attributes);
  if (declaration.body) Object.assign(known, { declaration, scope });
  return known;
}

function specialize(cx: Context, overloads: Overloads, fresh: UserFunction): UserFunction {
  const { name } = fresh.declaration;
  const types = fresh.parameters.map(({ type }) => type);
  for (const template of overloads.templates) {
    const instance = instanceFor(cx, template, templateValues(cx, name), types, name.range);
    if (instance && sameParameters(instance, fresh)) return redeclare(cx, instance, fresh);
  }
  throw errorAt(name.range, `no template '${name.text}' matches this specialization`);
}

function declareTemplate(cx: Context, overloads: Overloads, declaration: FunctionDeclaration, owner?: Struct): void {
  const spelling = ({ parameters }: FunctionDeclaration) => parameters.map(({ type }) => type.name.text).join();
  const known = overloads.templates.find(
    (each) => !each.declaration.body && spelling(each.declaration) === spelling(declaration),
  );
  if (known) {
    Object.assign(known, { declaration, scope: cx.scope });
    for (const instance of known.instances.values()) if (!instance.declaration.body) instance.declaration = declaration;
    cx.unit.outline?.refer(known.declaration.name.range, declaration.name);
    return;
  }
  overloads.templates.push({ declaration, scope: cx.scope, owner, instances: new Map() });
  cx.unit.outline?.declare(declaration.name, { kind: 'function', detail: `template ${declaration.name.text}` });
}

/** Declares it in `home`. Gives the function, unless it is a template. */
export function declareFunction(
  cx: Context,
  declaration: FunctionDeclaration,
  owner: Struct | undefined,
  home: Scope = cx.scope,
): UserFunction | undefined {
  const { name, template } = declaration;
  const overloads = overloadsFor(home, declaration);
  if (template?.length) {
    declareTemplate(cx, overloads, declaration, owner);
    return undefined;
  }
  const fresh = createFunction(cx, declaration, owner);
  const known = overloads.functions.find((each) => sameParameters(each, fresh));
  if (template && !known) return specialize(cx, overloads, fresh);
  if (known?.declaration.body && declaration.body && !template) throw redefinition(name, known.declaration.name.range);
  if (known) return redeclare(cx, known, fresh);
  if (home !== cx.scope)
    throw errorAt(name.range, `this does not match any declaration of '${home.prefix}${name.text}'`);
  overloads.functions.push(fresh);
  cx.unit.outline?.declare(name, { kind: 'function', detail: signatureOf(fresh) });
  return fresh;
}

function defineTemplateMember(cx: Context, declaration: FunctionDeclaration): void {
  const { qualifiers } = declaration.name;
  const owner = qualifiers[qualifiers.length - 1];
  const template = lookUp(cx, { ...owner, qualifiers: qualifiers.slice(0, -1), fromRoot: false })?.meaning;
  if (template?.kind !== 'template') throw errorAt(owner.range, `'${owner.text}' is not a struct template`);
  template.outsideMembers.push(declaration);
  for (const type of template.instances.values())
    if (type.kind === 'struct') defineOutsideMember(cx.unit, type, declaration);
}

/** A function at file or namespace scope, which may define a method declared earlier. */
export function lowerFunctionDeclaration(cx: Context, declaration: FunctionDeclaration): void {
  const { unit } = cx;
  if (declaration.ownerTemplate?.length) {
    defineTemplateMember(cx, declaration);
    return;
  }
  const home = qualifyingScope(cx, declaration.name);
  const isSpecialization = declaration.ownerTemplate !== undefined;
  const inner = home ? contextIn(unit, new Scope(home)) : cx;
  const own = isSpecialization ? { ...declaration, template: [] } : declaration;
  const declared = declareFunction(inner, own, undefined, home);
  if (!declared) return;
  if (!declared.owner && !declared.isInstance && !unit.functions.includes(declared)) unit.functions.push(declared);
  lowerFunction(unit, declared);
}

function parameterPlace(
  cx: Context,
  parameter: UserParameter,
  declaration: ParameterDeclaration,
  passed: () => Parameter,
): Place {
  const { b } = cx;
  const { type, direction } = parameter;
  const { name } = declaration;
  if (direction === 'meshOutput') return cx.unit.outputs.meshOutput({ ...parameter, declaration }).place;
  const value = passed();
  const variable = debugVariable(b, name, type, 'parameter');
  noteValue(
    b,
    variable,
    direction === 'in' ? value : direction === 'inout' && scalarCount(type.ir) ? b.load(value) : undefined,
  );
  if (direction !== 'in') return new PointerPlace(type, value, wholeOf(variable));
  const readOnly = declaration.type.modifiers.has('const') ? `the const parameter '${name.text}'` : undefined;
  if (readOnly && !holdsArrays(type)) return new Temporary(type, value, readOnly);
  const pointer = b.variable({ name: name.text || 'unnamed', debug: variable }, type.ir, value);
  return new PointerPlace(type, pointer, wholeOf(variable), readOnly);
}

function lowerBody(unit: Unit, fn: UserFunction, body: NonNullable<FunctionDeclaration['body']>): void {
  const { declaration, owner, func } = fn;
  const { name } = declaration;
  const b = new Emitter(func.body);
  b.debugScope = { name: fn.scope.prefix + name.text };
  b.origin = { range: name.range };
  const passed = [...func.parameters];
  const next = () => passed.shift() as Parameter;
  let self: PointerPlace | undefined;
  if (owner) {
    const variable = debugVariable(b, { text: 'this', range: name.range }, owner, 'parameter');
    self = new PointerPlace(owner, next(), wholeOf(variable));
    self.noteWrite(b);
  }
  const resultVariable = debugVariable(b, { text: 'return', range: name.range }, fn.result, 'result');
  const cx: Context = { unit, b, self, resultVariable, scope: new Scope(fn.scope), function: fn };
  for (const [index, parameter] of fn.parameters.entries()) {
    const written = declaration.parameters[index];
    unit.diagnostics.recover(() => {
      const place = parameterPlace(cx, parameter, written, next);
      const shown = { kind: 'parameter', detail: describe(parameter.type, written.name.text) } as const;
      declare(cx, written.name, { kind: 'variable', place: () => place, emitter: b }, shown);
    });
  }
  b.takeStep(name.range, 'enter');
  lowerStatements(cx, body.body);
  if (fn.result !== VOID && !unit.diagnostics.hasErrors && fallsThrough(func.body)) {
    unit.diagnostics.warning(name.range, `'${name.text}' can reach its end without returning a value`);
  }
}

/** Lowers the body if there is one and that has not been done yet. */
export function lowerFunction(unit: Unit, fn: UserFunction, calledAt: SourceRange = fn.name.range): void {
  const { body } = fn.declaration;
  if (fn.state !== 'waiting' || !body) return;
  fn.state = 'lowering';
  if (fn.isInstance) instantiating(unit, fn.name.text, calledAt, () => lowerBody(unit, fn, body));
  else lowerBody(unit, fn, body);
  fn.state = 'lowered';
}
