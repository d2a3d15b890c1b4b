/** How variables appear to the debugger. */
import type { DebugVariable } from '../../../ir/debug-info.ts';
import type { Value } from '../../../ir/module.ts';
import { scalarCount } from '../../../ir/types.ts';
import type { Identifier } from '../syntax/ast.ts';
import type { HlslType } from '../types/types.ts';
import type { Emitter } from './emitter.ts';

export function debugVariable(
  { debugScope }: Pick<Emitter, 'debugScope'>,
  { text, range }: Identifier,
  type: HlslType,
  role: DebugVariable['role'],
): DebugVariable {
  const scope = role === 'global' ? undefined : debugScope;
  return { name: text, type: type.ir, typeName: type.name, role, scope, range };
}

/** Shows a variable's whole value at the next step, or that it has none yet. Objects have nothing to show. */
export function noteValue(b: Emitter, variable: DebugVariable, value: Value | undefined): void {
  const count = scalarCount(variable.type);
  if (!count || !variable.name) return;
  b.noteWrite(value ? { variable, offset: 0, value } : { variable, offset: 0, absent: 'unset', count });
}
