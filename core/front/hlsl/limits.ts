/** Bounds on the work that one compile may do. Each is far above what real shaders need. */
import { errorAt, type SourceError } from '../../ir/diagnostics.ts';
import type { SourceRange } from '../../ir/source.ts';

const LIMITS = {
  nesting: { most: 512, unit: 'levels of nesting' },
  includeDepth: { most: 64, unit: 'levels of #include nesting' },
  macroDepth: { most: 256, unit: 'levels of macro expansion depth' },
  tokens: { most: 2_000_000, unit: 'tokens from includes and macro expansion' },
  tokenLength: { most: 65_536, unit: 'characters in a token made by macro expansion' },
  templateDepth: { most: 128, unit: 'levels of template instantiation depth' },
  templateInstances: { most: 10_000, unit: 'template instantiations' },
  varyings: { most: 512, unit: "semantics in a stage's inputs or outputs" },
  resources: { most: 4096, unit: 'resource declarations' },
  typeSize: { most: 1_048_576, unit: 'elements in one array or struct' },
} as const;

export type Limit = keyof typeof LIMITS;

/** Not a `SourceError`, so that error recovery does not carry on past it. */
export class LimitExceeded extends Error {
  readonly fault: SourceError;

  constructor(limit: Limit, range: SourceRange) {
    const { most, unit } = LIMITS[limit];
    super(`the limit of ${most} ${unit} is exceeded`);
    this.fault = errorAt(range, this.message);
  }
}

export function checkLimit(limit: Limit, amount: number, range: SourceRange): void {
  if (amount > LIMITS[limit].most) throw new LimitExceeded(limit, range);
}
