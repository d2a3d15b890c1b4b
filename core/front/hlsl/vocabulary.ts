/** The language's own words, as plain data for the editor. */
import { methodsOf } from './intrinsics/methods.ts';
import { type Intrinsic, spellSignatures } from './intrinsics/signature.ts';
import { INTRINSICS } from './intrinsics/table.ts';
import { ATTRIBUTES, CONTEXTUAL_MODIFIERS, KEYWORDS, SYSTEM_SEMANTICS } from './syntax/keywords.ts';
import { BUILTIN_CONSTANTS, BUILTIN_TYPE_NAMES, DESCRIPTOR_HEAPS } from './types/builtin.ts';
import { OBJECT_CLASSES, objectOf } from './types/objects.ts';

/** By name, each overload written out, such as `floatN lerp(floatN x, floatN y, floatN s)`. */
export type Signatures = Readonly<Record<string, readonly string[]>>;

function signaturesOf(rows: readonly (readonly [string, Intrinsic])[]): Signatures {
  const signatures: Record<string, readonly string[]> = {};
  for (const [name, row] of rows)
    signatures[name] = [...new Set([...(signatures[name] ?? []), ...spellSignatures(name, row)])];
  return signatures;
}

const methodRows = [...OBJECT_CLASSES.keys()].flatMap((name) => [...methodsOf(objectOf(name))]);

export const HLSL_VOCABULARY = {
  keywords: [...KEYWORDS, ...CONTEXTUAL_MODIFIERS, 'register', 'packoffset'],
  types: BUILTIN_TYPE_NAMES,
  /** Without their brackets. */
  attributes: ATTRIBUTES,
  enumerants: [...SYSTEM_SEMANTICS, ...BUILTIN_CONSTANTS.keys(), ...DESCRIPTOR_HEAPS],
  builtins: signaturesOf([...INTRINSICS]),
  /** Those of every built-in class together. */
  methods: signaturesOf(methodRows),
} as const satisfies Record<string, readonly string[] | Signatures>;
