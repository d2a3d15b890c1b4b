import { randomUUID } from 'node:crypto';
import compress from '@fastify/compress';
import Fastify, { type FastifyInstance, type FastifySchemaCompiler, LogController } from 'fastify';
import { serializerCompiler } from 'fastify-type-provider-zod';
import type { z } from 'zod';
import type { Config } from './config.ts';
import { describeIssues, Fault } from './faults.ts';
import { parseJson } from './json.ts';
import { LIMITS } from './limits.ts';
import { WORKER_FILE } from './paths.ts';
import { addApiDocs } from './plugins/api-docs.ts';
import { refuseUnknownRoute, sendFault } from './plugins/errors.ts';
import { addRateLimit } from './plugins/rate-limit.ts';
import { addSecurityHeaders } from './plugins/security.ts';
import { addTelemetry } from './plugins/telemetry.ts';
import { WorkerPool } from './pool/pool.ts';
import { captureRoutes } from './routes/captures.ts';
import { healthRoutes } from './routes/health.ts';
import { operationRoutes } from './routes/operations.ts';
import { pageRoutes } from './routes/pages.ts';
import { API_PREFIX } from './routes/session-access.ts';
import { sessionRoutes } from './routes/sessions.ts';
import { CaptureStore } from './store/captures.ts';
import { openDatabase } from './store/database.ts';
import { reportingOutages } from './store/outages.ts';
import { SessionStore } from './store/sessions.ts';

/** A body is checked but handed on as it came, without defaults and with unknown keys: it is stored exactly as sent. */
const validatorCompiler: FastifySchemaCompiler<z.ZodType> =
  ({ schema, httpPart }) =>
  (data) => {
    const { data: parsed, error } = schema.safeParse(data);
    if (error) return { error: new Fault('invalid-request', describeIssues(error.issues)) };
    return { value: httpPart === 'body' ? data : parsed };
  };

function createServer(config: Config): FastifyInstance {
  const app = Fastify({
    logger: { level: config.LOG_LEVEL, formatters: { level: (level) => ({ level }) } },
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
    trustProxy: config.TRUST_PROXY,
    bodyLimit: LIMITS.bodyBytes,
    requestTimeout: 300_000,
    frameworkErrors: sendFault,
    // What has reached an open connection during a shutdown is still served.
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true },
  });
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(sendFault);
  app.setNotFoundHandler(refuseUnknownRoute);
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, async (_: unknown, body: Buffer) =>
    body.length > 0 ? parseJson(body) : undefined,
  );
  return app;
}

/** The whole service, ready to listen. Closing it finishes the requests in hand, then lets go of workers and database. */
export async function buildApp(config: Config): Promise<FastifyInstance> {
  const app = createServer(config);
  const database = await openDatabase(config, (message) => app.log.warn(message));
  const pool = new WorkerPool(WORKER_FILE, config, (err) => app.log.error({ err }, 'A worker failed between jobs'));
  app.addHook('onClose', () => Promise.all([pool.close(), database.close()]));
  const client = reportingOutages(database.prisma);
  const sessions = new SessionStore(client);

  await addSecurityHeaders(app);
  await addRateLimit(app, config);
  await app.register(compress, { globalDecompression: false, encodings: ['br', 'gzip'] });
  await addApiDocs(app);
  addTelemetry(app, pool);

  await app.register(healthRoutes, { client });
  await app.register(operationRoutes, { prefix: API_PREFIX, pool });
  await app.register(sessionRoutes, { prefix: API_PREFIX, sessions });
  await app.register(captureRoutes, { prefix: API_PREFIX, sessions, captures: new CaptureStore(client) });
  await app.register(pageRoutes, { sessions, publicUrl: config.PUBLIC_URL });
  return app;
}
