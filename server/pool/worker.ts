import { inspect } from 'node:util';
import { Piscina } from 'piscina';
import type { OperationName } from '../../core/api/index.ts';
import { Fault, faultOf } from '../faults.ts';
import { parseJson } from '../json.ts';
import { formatBytes, LIMITS } from '../limits.ts';
import { perform } from '../perform.ts';

/** Bodies cross as bytes, so that the thread that answers everyone never parses, validates or serializes them. */
export interface Job {
  readonly operation: OperationName;
  readonly body: Uint8Array;
}

export interface Outcome {
  readonly status: number;
  readonly body: Uint8Array<ArrayBuffer>;
  /** For the log: the error behind a 500. */
  readonly bug?: string;
}

async function outcomeOf({ operation, body }: Job): Promise<Outcome> {
  try {
    const reply = encode(await perform(operation, parseJson(body)));
    if (reply.length <= LIMITS.replyBytes) return { status: 200, body: reply };
    throw new Fault('size-limit', `The reply would pass the size limit of ${formatBytes(LIMITS.replyBytes)}.`);
  } catch (error) {
    const fault = faultOf(error);
    return { status: fault.status, body: encode(fault.body), bug: fault.cause ? inspect(fault.cause) : undefined };
  }
}

const encode = (reply: unknown) => new TextEncoder().encode(JSON.stringify(reply));

export default async function work(job: Job): Promise<unknown> {
  const outcome = await outcomeOf(job);
  return Piscina.move({ [Piscina.valueSymbol]: outcome, [Piscina.transferableSymbol]: [outcome.body.buffer] } as never);
}
