import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { z } from 'zod';
import type { WorkerPool } from '../pool/pool.ts';
import { UNLIMITED } from './rate-limit.ts';

/** The header by which a cacheable route says `hit` or `miss`. */
export const CACHE_HEADER = 'x-cache';

/**
 * A log line and a measurement for each request, and `/metrics`. Both name the route's pattern and never the URL,
 * since a session's id is all it takes to read it.
 */
export function addTelemetry(app: FastifyInstance, pool: WorkerPool): void {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const durations = new Histogram({
    name: 'shaderscope_request_duration_seconds',
    help: 'Time taken to answer a request',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30],
    registers,
  });
  const lookups = new Counter({
    name: 'shaderscope_cache_lookups_total',
    help: 'Lookups in the compile cache',
    labelNames: ['result'],
    registers,
  });
  new Gauge({
    name: 'shaderscope_jobs',
    help: 'Jobs on a worker, and jobs waiting for one',
    labelNames: ['state'],
    registers,
    collect() {
      for (const [state, count] of Object.entries(pool.load)) this.set({ state }, count);
    },
  });

  app.addHook('onRequest', async (request, reply) => {
    reply.header('x-request-id', request.id);
  });
  app.addHook('onResponse', async ({ method, routeOptions, log, ip }, reply) => {
    const labels = { method, route: routeOptions.url ?? 'unknown', status: reply.statusCode };
    durations.observe(labels, reply.elapsedTime / 1000);
    const result = reply.getHeader(CACHE_HEADER);
    if (result) lookups.inc({ result: String(result) });
    const isRoutine = routeOptions.config.rateLimit === false;
    log[isRoutine ? 'debug' : 'info']({ ...labels, ms: Math.round(reply.elapsedTime), ip }, 'request');
  });

  const schema = {
    tags: ['Operations'],
    summary: 'Metrics in Prometheus’s text format',
    response: { 200: { content: { 'text/plain': { schema: z.string() } } } },
  };
  app.get('/metrics', { ...UNLIMITED, schema }, async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
