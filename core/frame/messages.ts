import type { Severity } from '../ir/diagnostics.ts';
import type { Selection } from '../passes/trace/selection.ts';

/** A finding of the debug layer or of a hazard check. */
export interface Message {
  readonly severity: Severity;
  readonly code: string;
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
  readonly occurrences: number;
  readonly details?: Readonly<Record<string, unknown>>;
  /** One invocation that raised it, ready to be traced. */
  readonly select?: Selection;
}

/** One line of `printf` or `console.log`. */
export interface LogLine {
  readonly text: string;
  readonly file?: string;
  readonly line?: number;
  readonly select?: Selection;
}

const MOST_LOG_LINES = 100_000;

/** What a frame has to say for itself: one message for each code and place, and the log. */
export class Report {
  readonly log: LogLine[] = [];
  deviceRemoved = false;
  private readonly byPlace = new Map<string, Message>();

  get messages(): Message[] {
    return [...this.byPlace.values()];
  }

  /** A repeat adds to the count of the first. */
  add({ occurrences = 1, ...message }: Omit<Message, 'occurrences'> & { readonly occurrences?: number }): void {
    const place = JSON.stringify([message.code, message.file, message.line]);
    const first = this.byPlace.get(place);
    this.byPlace.set(place, { ...(first ?? message), occurrences: (first?.occurrences ?? 0) + occurrences });
  }

  print(line: LogLine): void {
    if (this.log.length < MOST_LOG_LINES) this.log.push(line);
    else this.add({ severity: 'info', code: 'LOG_TRUNCATED', text: `The log keeps ${MOST_LOG_LINES} lines.` });
  }
}
