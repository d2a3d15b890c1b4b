import { setTimeout as sleep } from 'node:timers/promises';
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient } from '../../prisma/generated/client.ts';
import { SetupError } from '../faults.ts';
import type { Database, Warn } from './database.ts';
import { migrate } from './migrate.ts';

const STARTUP_TRIES = 30;
/** Not listening yet, or listening but still starting up. Anything else, such as a wrong password, will not pass. */
const PASSING_FAULTS = new Set(['ECONNREFUSED', 'ECONNRESET', 'EAI_AGAIN', '57P03']);

export async function openPostgres(connectionString: string, warn: Warn): Promise<Database> {
  const pool = new pg.Pool({
    connectionString,
    connectionTimeoutMillis: 5_000,
    query_timeout: 30_000,
    keepAlive: true,
  });
  // A restart of Postgres breaks connections, idle or lent, and an error event that nobody hears ends the process.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', (error) => warn(`Lost a Postgres connection: ${error.message}`)));

  const client = await connectPatiently(pool, warn);
  try {
    await migrate({ script: (sql) => client.query(sql), query: (sql, values) => client.query(sql, values) });
  } finally {
    client.release(true);
  }
  return { prisma: new PrismaClient({ adapter: new PrismaPg(pool) }), close: () => pool.end() };
}

async function connectPatiently(pool: pg.Pool, warn: Warn): Promise<pg.PoolClient> {
  for (let tries = 1; ; tries++) {
    try {
      return await pool.connect();
    } catch (cause) {
      const { code = '', message } = cause as NodeJS.ErrnoException;
      if (tries === STARTUP_TRIES || !PASSING_FAULTS.has(code)) {
        throw new SetupError(`Cannot connect to the Postgres server of DATABASE_URL: ${message || code}`, { cause });
      }
      if (tries === 1) warn(`Waiting for Postgres: ${message || code}`);
      await sleep(1000);
    }
  }
}
