import { errorAt } from '../../ir/diagnostics.ts';
import type { SourceRange } from '../../ir/source.ts';

/** A fault in the input, found by code that does not know where it is. `placing` gives it its place. */
class Refusal extends Error {}

export function refuse(message: string): never {
  throw new Refusal(message);
}

/**
 * Runs `work`, and reports a refusal at `range`. The IR's builder throws a TypeError at operands that do not fit an
 * operation, so it serves as the type checker here, where the operands' types are the input's own.
 */
export function placing<T>(range: SourceRange, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) throw errorAt(range, error.message);
    if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    throw Object.assign(errorAt(range, `this is malformed: ${error.message}`), { cause: error });
  }
}
