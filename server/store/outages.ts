import { Prisma, type PrismaClient } from '../../prisma/generated/client.ts';
import { Fault } from '../faults.ts';

const CONSTRAINT_CODES = { duplicate: 'P2002', orphan: 'P2003' } as const;

export function violates(error: unknown, constraint: keyof typeof CONSTRAINT_CODES): boolean {
  return error instanceof Prisma.PrismaClientKnownRequestError && error.code === CONSTRAINT_CODES[constraint];
}

/**
 * A client whose failures are faults that a route can send. A lost connection, a shutdown, a timeout and a full disk
 * each arrive in another shape, so this names the failures that are not outages instead.
 */
export function reportingOutages(prisma: PrismaClient) {
  return prisma.$extends({
    query: {
      $allOperations: ({ query, args }) =>
        query(args).catch((cause: unknown) => {
          if (cause instanceof Prisma.PrismaClientValidationError || violates(cause, 'duplicate')) throw cause;
          if (violates(cause, 'orphan')) throw new Fault('not-found', 'This session has just been deleted.');
          throw new Fault('unavailable', 'The database is not available. Try again in a moment.', { cause });
        }),
    },
  });
}

export type Client = ReturnType<typeof reportingOutages>;
