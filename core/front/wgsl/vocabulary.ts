/** WGSL's words as plain data, for the editor's colouring, completion and signature help. */
import { ATTRIBUTES } from './attributes.ts';
import { BUILTIN_VALUES } from './builtin-values.ts';
import { DEBUG_STATEMENTS } from './builtins/debugging.ts';
import { describeOverload } from './builtins/overloads.ts';
import { BUILTINS } from './builtins/table.ts';
import { EXTENSIONS, LANGUAGE_FEATURES } from './directives.ts';
import { ACCESS_MODES, ADDRESS_SPACES, TEXEL_FORMATS, TYPE_NAMES } from './predeclared.ts';
import { KEYWORDS } from './syntax/words.ts';

export interface Vocabulary {
  readonly keywords: readonly string[];
  readonly types: readonly string[];
  /** Without the `@`. */
  readonly attributes: readonly string[];
  /** Words that mean something only in a template list, an attribute or a directive. */
  readonly enumerants: readonly string[];
  /** Each built-in function's signatures, by its name. */
  readonly builtins: Readonly<Record<string, readonly string[]>>;
}

export const WGSL_VOCABULARY: Vocabulary = {
  keywords: KEYWORDS,
  types: [...TYPE_NAMES],
  attributes: Object.keys(ATTRIBUTES),
  enumerants: [
    ...new Set([
      ...ADDRESS_SPACES,
      ...ACCESS_MODES,
      ...TEXEL_FORMATS,
      ...Object.keys(BUILTIN_VALUES),
      ...EXTENSIONS,
      ...LANGUAGE_FEATURES,
    ]),
  ],
  builtins: Object.fromEntries([
    ...[...BUILTINS].map(([name, { overloads }]) => [
      name,
      overloads.map((overload) => describeOverload(name, overload)),
    ]),
    ...[...DEBUG_STATEMENTS].map(([name, { signature }]) => [name, [name + signature]]),
    ['bitcast', ['bitcast<T>(e: E) -> T']],
  ]),
};
