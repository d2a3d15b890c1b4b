import { didYouMean } from '../../ir/suggest.ts';
import type { Context } from './context.ts';
import type { Directive, Expression, Span } from './syntax/ast.ts';
import { words } from './syntax/words.ts';

export const EXTENSIONS = ['f16', 'clip_distances', 'dual_source_blending', 'subgroups', 'primitive_index'] as const;
export type Extension = (typeof EXTENSIONS)[number];

export const LANGUAGE_FEATURES = words(`
  readonly_and_readwrite_storage_textures packed_4x8_integer_dot_product unrestricted_pointer_parameters
  pointer_composite_access uniform_buffer_standard_layout subgroup_id subgroup_uniformity texture_and_sampler_let
  texture_formats_tier1 linear_indexing swizzle_assignment immediate_address_space fragment_depth`);

const SEVERITIES = words('error warning info off');
const RULES = words('derivative_uniformity subgroup_uniformity');

export function checkDirective(c: Context, directive: Directive): void {
  if (directive.kind === 'diagnostic') {
    checkDiagnosticFilter(c, directive, directive.args);
    return;
  }
  const [what, known]: [string, readonly string[]] =
    directive.kind === 'enable' ? ['extension', EXTENSIONS] : ['language feature', LANGUAGE_FEATURES];
  for (const name of directive.names) {
    if (known.includes(name.text)) c.unit.extensions.add(name.text);
    else c.report(name, `the ${what} '${name.text}' is not supported${didYouMean(name.text, known)}`);
  }
}

/** A filter has nothing to turn off, because the IR lets derivatives and subgroup operations stand anywhere. */
export function checkDiagnosticFilter(c: Context, span: Span, args: readonly Expression[]): void {
  if (args.length !== 2) c.fail(span, 'a diagnostic filter takes a severity and a rule');
  const [severity, rule] = args;
  enumerant(c, severity, 'severity', SEVERITIES);
  if (rule.kind === 'member') return;
  if (rule.kind !== 'identifier') c.fail(rule, 'expected the name of a diagnostic rule');
  const { text } = rule.name;
  if (!RULES.includes(text)) c.warn(rule, `unknown diagnostic rule '${text}'${didYouMean(text, RULES)}`);
}

/** One of a fixed set of words, such as an address space. */
export function enumerant<Word extends string>(
  c: Context,
  node: Expression,
  what: string,
  allowed: readonly Word[],
): Word {
  if (node.kind !== 'identifier' || node.template) c.fail(node, `expected the name of the ${what}`);
  return allowed.find((word) => word === node.name.text) ?? c.unknown(node.name, what, allowed);
}
