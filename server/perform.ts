import type { z } from 'zod';
import { OPERATIONS } from '../core/api/index.ts';

export type OperationName = keyof typeof OPERATIONS;

type Reply<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]['perform']>>;

/** What the server relies on in each row of `OPERATIONS`. */
export interface OperationRow {
  readonly summary: string;
  readonly request: z.ZodType;
  readonly reply: z.ZodType;
  readonly cacheable?: boolean;
  perform(body: never): Promise<object>;
}

export const OPERATION_ROWS: Readonly<Record<OperationName, OperationRow>> = OPERATIONS;

/** Validates a request and performs it on this thread. The workers and the command line both come through here. */
export function perform<Name extends OperationName>(name: Name, body: unknown): Promise<Reply<Name>> {
  const row = OPERATION_ROWS[name];
  return row.perform(row.request.parse(body) as never) as Promise<Reply<Name>>;
}
