import { existsSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { PGlite, type QueryOptions, type Transaction, types } from '@electric-sql/pglite';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { PrismaClient } from '../../prisma/generated/client.ts';
import type { Database } from './database.ts';
import { lockDirectory } from './directory-lock.ts';
import { migrate } from './migrate.ts';

export async function openPglite(dataDir: string): Promise<Database> {
  const unlock = await lockDirectory(dataDir);
  const cluster = path.resolve(dataDir, 'pglite');
  if (!existsSync(cluster)) await createCluster(cluster);
  const pglite = await PGlite.create(cluster);
  const close = () => pglite.close().finally(unlock);
  try {
    await migrate({ script: (sql) => pglite.exec(sql), query: (sql, values) => pglite.query(sql, values) });
  } catch (error) {
    await close();
    throw error;
  }
  return { prisma: new PrismaClient({ adapter: new PrismaPGlite(forAdapter(pglite)) }), close };
}

/** Made aside and then renamed, because PGlite cannot open a cluster whose creation was interrupted. */
async function createCluster(cluster: string): Promise<void> {
  const draft = `${cluster}.new`;
  rmSync(draft, { recursive: true, force: true });
  await (await PGlite.create(draft)).close();
  renameSync(draft, cluster);
}

/** PGlite and its adapter convert `bytea` a byte at a time, which stalls the server for a minute on a large capture. */
function withFastBytes(connection: Pick<Transaction, 'query'>): Pick<Transaction, 'query'> {
  const parse = (text: string) => Buffer.from(text.slice(2), 'hex');
  const serialize = (bytes: Uint8Array) => `\\x${Buffer.from(bytes).toString('hex')}`;
  return {
    query: (sql: string, values?: unknown[], options?: QueryOptions) =>
      connection.query(sql, values, {
        ...options,
        parsers: { ...options?.parsers, [types.BYTEA]: parse },
        serializers: { [types.BYTEA]: serialize },
      }),
  };
}

/** The part of PGlite that the adapter uses. */
function forAdapter(pglite: PGlite): PGlite {
  const used: Pick<PGlite, 'query' | 'exec' | 'transaction'> = {
    ...withFastBytes(pglite),
    exec: (sql) => pglite.exec(sql),
    transaction: (work) => pglite.transaction((transaction) => work({ ...transaction, ...withFastBytes(transaction) })),
  };
  return used as PGlite;
}
