import type { FastifyInstance } from 'fastify';
import { buildApp } from './app.ts';
import type { Config } from './config.ts';
import { SetupError } from './faults.ts';

const SHUTDOWN_GRACE_MS = 20_000;

export async function serve(config: Config): Promise<void> {
  const { HOST: host, PORT: port } = config;
  const app = await buildApp(config);
  try {
    await app.listen({ host, port, listenTextResolver: (address) => `Shaderscope is at ${address}` });
  } catch (cause) {
    await app.close();
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'the port is in use. Set PORT to another.' : message;
    throw new SetupError(`Cannot listen on ${host}:${port}: ${reason}`, { cause });
  }
  // Ctrl-C under npm arrives twice, from the terminal and from npm, so a repeat must not cut the shutdown short.
  await new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  await shutDown(app);
}

async function shutDown(app: FastifyInstance): Promise<void> {
  app.log.info('Finishing the requests in hand');
  // A kept-alive connection that falls idle only after `close` would otherwise hold it up for its whole timeout.
  const sweep = setInterval(() => app.server.closeIdleConnections(), 100);
  const deadline = setTimeout(() => app.server.closeAllConnections(), SHUTDOWN_GRACE_MS);
  await app.close();
  clearInterval(sweep);
  clearTimeout(deadline);
  app.log.info('Stopped');
}
