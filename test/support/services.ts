/** Private Postgres and Redis servers, started from the machine's own programs on free loopback ports. */
import { execFileSync, spawn } from 'node:child_process';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import { emptyDataDir, freePort, removeDirectory, scratchDirectory, supervise } from './server.ts';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

function folderOf(program: string): string | undefined {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [
    ...(process.env.PATH ?? '').split(path.delimiter),
    ...versions.map((version) => path.join(DEBIAN_POSTGRES, version, 'bin')),
  ];
  const folder = folders.find((candidate) => existsSync(path.join(candidate, program)));
  if (!folder && process.env.REQUIRE_SERVICES) throw new Error(`REQUIRE_SERVICES is set, but ${program} is missing`);
  return folder;
}

const postgresFolder = folderOf('initdb');

/** Tests that need a program are skipped without it, unless REQUIRE_SERVICES is set. */
export const HAS_POSTGRES = postgresFolder !== undefined;
export const HAS_REDIS = folderOf('redis-server') !== undefined;

export interface TestPostgres {
  /** Creates an empty database and returns its URL. */
  createDatabase(): Promise<string>;
  /** Stops without a checkpoint, as in a crash. */
  crash(): Promise<void>;
  restart(): Promise<void>;
  stop(): Promise<void>;
}

/** Postgres refuses to run as root. */
function unprivileged(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

export async function startPostgres(): Promise<TestPostgres> {
  const program = (name: string) => path.join(postgresFolder ?? '', name);
  const directory = scratchDirectory();
  const port = await freePort();
  const user = unprivileged();
  if (user) chownSync(directory, user.uid, user.gid);
  const options = { ...user, cwd: directory, env: { LC_ALL: 'C' } };
  execFileSync(program('initdb'), ['-D', directory, '-U', 'test', '-A', 'trust', '-E', 'UTF8', '--no-sync'], options);

  const urlOf = (database: string) => `postgresql://test@127.0.0.1:${port}/${database}`;
  const launch = async () => {
    const flags = ['-D', directory, '-h', '127.0.0.1', '-p', String(port), '-k', ''];
    const child = supervise(spawn(program('postgres'), flags, options));
    await child.until('Postgres is ready', () => child.output().includes('ready to accept connections'));
    return child;
  };
  let server = await launch();
  let databases = 0;
  return {
    async createDatabase() {
      const name = `test${databases++}`;
      await querySql(urlOf('postgres'), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    async crash() {
      await server.stop('SIGQUIT');
    },
    async restart() {
      server = await launch();
    },
    async stop() {
      await server.stop('SIGQUIT');
      removeDirectory(directory);
    },
  };
}

export async function querySql(url: string, sql: string): Promise<Record<string, unknown>[]> {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

export async function startRedis(): Promise<{ url: string; stop(): Promise<unknown> }> {
  const port = await freePort();
  const child = supervise(spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '']));
  await child.until('Redis is ready', () => child.output().includes('Ready to accept connections'));
  return { url: `redis://127.0.0.1:${port}`, stop: () => child.stop('SIGKILL') };
}

export const DATABASES = HAS_POSTGRES ? (['PGlite', 'Postgres'] as const) : (['PGlite'] as const);

export interface TestStorage {
  /** What makes a server, or `backup` and `restore`, use this storage. */
  readonly env: Readonly<Record<string, string>>;
  remove(): Promise<void>;
}

/** An empty database of either kind, which outlasts the servers that use it. */
export async function createStorage(kind: 'PGlite' | 'Postgres'): Promise<TestStorage> {
  if (kind === 'Postgres') {
    const postgres = await startPostgres();
    return { env: { DATABASE_URL: await postgres.createDatabase() }, remove: postgres.stop };
  }
  const directory = await emptyDataDir();
  return { env: { DATA_DIR: directory }, remove: async () => removeDirectory(directory) };
}
