/** `printf` and `assert`: Shaderscope's additions to WGSL. A declaration of either name hides it. */
import { VOID } from '../../../ir/types.ts';
import type { Context } from '../context.ts';
import { evaluateArguments, evaluateCondition } from '../expressions.ts';
import { concretize } from '../operands.ts';
import type { Call } from '../syntax/ast.ts';
import { isNumeric } from '../types.ts';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', r: '\r', '"': '"', "'": "'", '\\': '\\' };

function printf(c: Context, call: Call): void {
  const [first, ...rest] = call.args;
  if (first?.kind !== 'string') c.fail(first ?? call, "printf's first argument must be a string in double quotes");
  const format = first.text
    .slice(1, -1)
    .replace(/\\(.)/g, (escaped, letter: string) => ESCAPES[letter] ?? c.fail(first, `unknown escape '${escaped}'`));
  const values = evaluateArguments(c, rest).map((arg) => {
    if (!isNumeric(arg.type)) c.fail(arg.span, `printf takes scalars and vectors, not '${arg.type.name}'`);
    return concretize(c, arg.span, arg).value;
  });
  c.at(call).emit('print', VOID, values, { format });
}

function assert(c: Context, call: Call): void {
  if (call.args.length !== 1) c.fail(call, 'assert takes one condition');
  const [condition] = call.args;
  const { value } = evaluateCondition(c, condition);
  c.at(call).emit('assert', VOID, [value], { text: c.unit.source.excerpt(condition) });
}

export const DEBUG_STATEMENTS: ReadonlyMap<string, { signature: string; lower: (c: Context, call: Call) => void }> =
  new Map([
    ['printf', { signature: '("format", values…)', lower: printf }],
    ['assert', { signature: '(condition: bool)', lower: assert }],
  ]);
