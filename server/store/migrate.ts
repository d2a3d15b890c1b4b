import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { SetupError } from '../faults.ts';
import { MIGRATIONS_ROOT } from '../paths.ts';

/** One connection, on which statements run in order. */
export interface SqlConnection {
  script(sql: string): Promise<unknown>;
  query(sql: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[] }>;
}

/** The key that `prisma migrate` locks, so that it too waits its turn. */
const ADVISORY_LOCK = 72707369;

const CREATE_LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
  migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
  started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`;

/**
 * Applies the checked-in migrations and records them as `prisma migrate deploy` would. That command needs a downloaded
 * engine and cannot reach PGlite. All of it is one transaction under a lock: replicas may start at the same moment, and
 * any of them may be killed halfway. After a failure the caller closes the connection, which rolls back.
 */
export async function migrate(connection: SqlConnection): Promise<void> {
  await connection.script(`BEGIN; SELECT pg_advisory_xact_lock(${ADVISORY_LOCK}); ${CREATE_LEDGER}`);
  const { rows } = await connection.query(
    'SELECT migration_name FROM _prisma_migrations WHERE finished_at IS NOT NULL',
  );
  const applied = rows.map((row) => String(row.migration_name));
  const known = migrationNames();
  const unknown = applied.find((name) => !known.includes(name));
  if (unknown) throw new SetupError(`The database is from a newer Shaderscope: it has the migration ${unknown}.`);
  for (const name of known.filter((name) => !applied.includes(name))) {
    const sql = readFileSync(path.join(MIGRATIONS_ROOT, name, 'migration.sql'), 'utf8');
    await connection.script(sql);
    await connection.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
    );
  }
  await connection.script('COMMIT');
}

function migrationNames(): string[] {
  const folders = readdirSync(MIGRATIONS_ROOT, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map((folder) => folder.name).sort();
}
