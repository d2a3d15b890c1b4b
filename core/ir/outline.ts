import type { SourceRange } from './source.ts';

/** A name that the user declared, for the editor's hover, completion, go to definition and rename. */
export interface Declaration {
  readonly name: string;
  readonly kind: 'function' | 'variable' | 'parameter' | 'member' | 'type' | 'constant' | 'macro';
  /** As the language would write it: `float3 normal`, `fn shade(p: vec3f) -> f32`. */
  readonly detail: string;
  /** The name alone. */
  readonly range: SourceRange;
  /** Each use of the name, the name alone. */
  readonly references: readonly SourceRange[];
}

export interface Outline {
  readonly declarations: readonly Declaration[];
}
