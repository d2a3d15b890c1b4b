import { OPERATIONS, type Operation, type OperationName } from '../core/api/index.ts';

type Reply<Name extends OperationName> = ReturnType<(typeof OPERATIONS)[Name]['perform']>;

/** Validates a request and performs it on this thread. The workers and the command line both come through here. */
export function perform<Name extends OperationName>(name: Name, body: unknown): Reply<Name> {
  const operation: Operation = OPERATIONS[name];
  return operation.perform(operation.request.parse(body)) as Reply<Name>;
}
