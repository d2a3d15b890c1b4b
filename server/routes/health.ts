import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { FAULT_REPLIES } from '../plugins/errors.ts';
import { UNLIMITED } from '../plugins/rate-limit.ts';
import type { Client } from '../store/outages.ts';

const OK = { status: 'ok' } as const;

function probe(summary: string) {
  const response = { 200: z.object({ status: z.literal(OK.status) }), ...FAULT_REPLIES };
  return { ...UNLIMITED, schema: { tags: ['Operations'], summary, response } };
}

export const healthRoutes: FastifyPluginAsyncZod<{ client: Client }> = async (app, { client }) => {
  app.get('/healthz', probe('Whether the server is up, whatever its workers and database are doing'), async () => OK);
  app.get('/readyz', probe('Whether the database answers too'), async () => {
    await client.$queryRaw`SELECT 1`;
    return OK;
  });
};
