import type { SourceRange } from './source.ts';

export type Severity = 'error' | 'warning' | 'info';

export interface Diagnostic extends SourceRange {
  readonly severity: Severity;
  readonly message: string;
  /** Other places that explain this one: a macro's definition, an earlier declaration. */
  readonly notes?: readonly (SourceRange & { readonly message: string })[];
}

/** A fault in what the user gave us, as opposed to a bug of ours. Thrown by any stage; shown at its place. */
export class SourceError extends Error {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
    this.name = 'SourceError';
    this.diagnostics = diagnostics;
  }
}

export function errorAt(range: SourceRange, message: string): SourceError {
  return new SourceError([diagnosticAt('error', range, message)]);
}

export function diagnosticAt(severity: Severity, range: SourceRange, message: string): Diagnostic {
  const { file, line, column, endLine, endColumn } = range;
  return { severity, file, line, column, endLine, endColumn, message };
}

export function formatDiagnostic({ file, line, column, severity, message }: Diagnostic): string {
  return `${file}:${line}:${column}: ${severity}: ${message}`;
}

const MOST_PER_SEVERITY = 50;

/** Gathers diagnostics in the order found, without repeats. Warnings cannot crowd out errors. */
export class DiagnosticList {
  readonly all: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private readonly counts: Record<Severity, number> = { error: 0, warning: 0, info: 0 };

  get hasErrors(): boolean {
    return this.counts.error > 0;
  }

  /** Whether further errors would be dropped, so that looking for them is a waste. */
  get isFull(): boolean {
    return this.counts.error >= MOST_PER_SEVERITY;
  }

  add(diagnostic: Diagnostic): void {
    const key = formatDiagnostic(diagnostic);
    if (this.counts[diagnostic.severity] >= MOST_PER_SEVERITY || this.seen.has(key)) return;
    this.seen.add(key);
    this.counts[diagnostic.severity]++;
    this.all.push(diagnostic);
  }

  error(range: SourceRange, message: string): void {
    this.add(diagnosticAt('error', range, message));
  }

  warning(range: SourceRange, message: string): void {
    this.add(diagnosticAt('warning', range, message));
  }

  /** Runs one unit of work, such as a statement, so that its fault is noted and the next unit still gets checked. */
  recover<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      for (const diagnostic of error.diagnostics) this.add(diagnostic);
      return undefined;
    }
  }

  throwIfErrors(): void {
    if (this.hasErrors) throw new SourceError(this.all);
  }
}
