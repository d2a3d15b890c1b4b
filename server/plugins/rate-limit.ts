import { once } from 'node:events';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import type { Config } from '../config.ts';
import { Fault } from '../faults.ts';

/** Route options for what must answer however often it is asked: probes and the page's own files. */
export const UNLIMITED = { config: { rateLimit: false } } as const;

export async function addRateLimit(app: FastifyInstance, { RATE_LIMIT, REDIS_URL }: Config): Promise<void> {
  if (RATE_LIMIT === 0) return;
  await app.register(rateLimit, {
    max: RATE_LIMIT,
    timeWindow: 60_000,
    redis: REDIS_URL ? await connectRedis(app, REDIS_URL) : undefined,
    nameSpace: 'shaderscope-rate:',
    // Losing Redis must not stop people from saving their work.
    skipOnError: true,
    errorResponseBuilder: (_, { after }) =>
      new Fault('rate-limit', `Past the rate limit of ${RATE_LIMIT} requests a minute. Try again in ${after}.`),
  });
}

async function connectRedis(app: FastifyInstance, url: string) {
  const { Redis } = await import('ioredis');
  const redis = new Redis(url, { enableOfflineQueue: false, commandTimeout: 500, connectTimeout: 2000 });
  let reported = false;
  redis.on('ready', () => {
    reported = false;
  });
  redis.on('error', (error) => {
    if (!reported) app.log.warn({ err: error }, 'Redis is not reachable, so rates are not limited until it is');
    reported = true;
  });
  app.addHook('onClose', async () => redis.disconnect());
  await once(redis, 'ready', { signal: AbortSignal.timeout(3000) }).catch(() => {});
  return redis;
}
