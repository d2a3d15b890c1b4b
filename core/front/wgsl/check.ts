import { Context, Unit } from './context.ts';
import { checkDirective } from './directives.ts';
import { lowerFunction } from './functions.ts';
import type { Entity, Meaning } from './scope.ts';
import { resolveStruct } from './structs.ts';
import type { NamedDeclaration, Program } from './syntax/ast.ts';
import type { SourceText } from './syntax/source-text.ts';
import { resolveType } from './type-expressions.ts';
import { checkConstAssert, describeVariable, entityKindOf, resolveGlobal } from './variables.ts';

/** Checks a whole program and lowers it as far as it is sound. Faults are left in the unit's diagnostics. */
export function checkProgram(program: Program, source: SourceText, constants: Unit['constants']): Unit {
  const unit = new Unit(source, constants);
  const c = new Context(unit);
  for (const directive of program.directives) c.recover(() => checkDirective(c, directive));
  const checks = program.declarations.map((node) => {
    if (node.kind === 'constAssert') return () => checkConstAssert(c, node);
    const entity = declareGlobal(c, node);
    return () => c.resolve(entity);
  });
  for (const check of checks) c.recover(check);

  for (const [name, { data }] of unit.unsetOverrides) {
    const [use] = unit.globals.find(name)?.references ?? [];
    if (use)
      c.warn(
        use,
        `the override '${name}' has no default and the pipeline gives it no value, so it is taken as ${data}`,
      );
  }
  return unit;
}

function declareGlobal(c: Context, node: NamedDeclaration): Entity {
  const { unit } = c;
  const { name, start } = node;
  const declare = (kind: Entity['kind'], end: number, resolve: (own: Context) => Meaning): Entity =>
    c.declare(name, kind, unit.source.excerpt({ start, end }).trim(), () => resolve(new Context(unit)));
  switch (node.kind) {
    case 'fn':
      return declare('function', node.body.start, (own) => ({ kind: 'function', routine: lowerFunction(own, node) }));
    case 'struct':
      return declare('type', name.end, (own) => ({ kind: 'type', type: resolveStruct(own, node) }));
    case 'alias':
      return declare('type', node.end, (own) => ({ kind: 'type', type: resolveType(own, node.type) }));
    default: {
      const entity = declare(entityKindOf(node), name.end, (own) => {
        const meaning = resolveGlobal(own, node);
        entity.detail = describeVariable(own, node, meaning);
        return meaning;
      });
      return entity;
    }
  }
}
