import { z } from 'zod';
import { RequestFault } from '../core/api/faults.ts';
import { type Diagnostic, SourceError } from '../core/ir/diagnostics.ts';

/** Something that whoever runs the command can put right. It is printed without a stack. */
export class SetupError extends Error {}

const STATUS_OF = {
  'invalid-request': 400,
  'token-missing': 401,
  'token-wrong': 403,
  'not-found': 404,
  'stale-revision': 409,
  'size-limit': 413,
  'media-type': 415,
  'source-error': 422,
  'session-limit': 422,
  'time-limit': 422,
  'memory-limit': 422,
  'depth-limit': 422,
  'rate-limit': 429,
  'client-gone': 499,
  internal: 500,
  busy: 503,
  unavailable: 503,
} as const;

export type FaultCode = keyof typeof STATUS_OF;

export interface FaultBody {
  readonly code: FaultCode;
  readonly message: string;
  readonly diagnostics?: readonly Diagnostic[];
  /** With `stale-revision`: the latest one. */
  readonly revision?: number;
}

interface FaultOptions extends Omit<FaultBody, 'code' | 'message'>, ErrorOptions {
  readonly status?: number;
}

/** A request that ends without its result. `body` is what the client is told; `cause` goes only to the log. */
export class Fault extends Error {
  readonly status: number;
  readonly body: FaultBody;

  constructor(code: FaultCode, message: string, { cause, status, ...details }: FaultOptions = {}) {
    super(message, { cause });
    this.status = status ?? STATUS_OF[code];
    this.body = { code, message, ...details };
  }
}

const MOST_ISSUES = 5;

export function describeIssues(issues: readonly { path: readonly PropertyKey[]; message: string }[]): string {
  const describe = ({ path, message }: (typeof issues)[number]) => `${z.core.toDotPath(path) || 'body'}: ${message}`;
  return issues.slice(0, MOST_ISSUES).map(describe).join('; ');
}

/** Decides whose fault an error is. Whatever is not recognized is ours, and its details stay hidden. */
export function faultOf(error: unknown): Fault {
  if (error instanceof Fault) return error;
  if (error instanceof SourceError) return new Fault('source-error', error.message, { diagnostics: error.diagnostics });
  if (error instanceof RequestFault) {
    return new Fault(error.status === 413 ? 'size-limit' : 'invalid-request', error.message, { status: error.status });
  }
  if (error instanceof z.ZodError) return new Fault('invalid-request', describeIssues(error.issues));
  if (error instanceof RangeError && /call stack/.test(error.message)) {
    return new Fault('depth-limit', 'The source passes the nesting limit: it is too deep for the compiler’s stack.');
  }
  if (error instanceof RangeError && /allocation failed|Invalid string length/.test(error.message)) {
    return new Fault('memory-limit', `This request passes the memory limit (${error.message}).`);
  }
  return new Fault('internal', 'This is a bug in Shaderscope. The server’s log has the details.', { cause: error });
}
