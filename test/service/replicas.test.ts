import { readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { MIGRATIONS_ROOT } from '../../server/paths.ts';
import { serveDuringTest, storageDuringTest } from '../support/per-test.ts';
import { call, projectOf } from '../support/rest.ts';
import { waitUntil } from '../support/server.ts';
import { HAS_POSTGRES, HAS_REDIS, querySql, startRedis } from '../support/services.ts';

test.runIf(HAS_POSTGRES && HAS_REDIS)(
  'two replicas migrate at once, then share sessions and a rate limit',
  async () => {
    const redis = await startRedis();
    onTestFinished(async () => void (await redis.stop()));
    const { DATABASE_URL } = await storageDuringTest('Postgres');
    const env = { DATABASE_URL, REDIS_URL: redis.url, RATE_LIMIT: '6', TRUST_PROXY: 'loopback' };

    // Holding the migration lock until both wait for it makes them really start at the same moment.
    const locks = async (granted: boolean) =>
      (await querySql(DATABASE_URL, `SELECT FROM pg_locks WHERE locktype = 'advisory' AND granted = ${granted}`))
        .length;
    const gate = querySql(DATABASE_URL, 'SELECT pg_advisory_lock(72707369), pg_sleep(600)').catch(() => {});
    await waitUntil('the lock is held', async () => (await locks(true)) === 1);
    const starting = Promise.all([serveDuringTest({ env }), serveDuringTest({ env })]);
    await waitUntil('both wait to migrate', async () => (await locks(false)) === 2);
    await querySql(DATABASE_URL, "SELECT pg_cancel_backend(pid) FROM pg_locks WHERE locktype = 'advisory' AND granted");
    await gate;
    const [one, two] = await starting;
    const migrations = readdirSync(MIGRATIONS_ROOT).filter((name) => /^\d/.test(name));
    expect(await querySql(DATABASE_URL, 'SELECT FROM _prisma_migrations')).toHaveLength(migrations.length);

    const { id, editToken: token } = (await call(one, 'POST sessions', { project: projectOf('shared') })).body;
    expect((await call(two, `GET sessions/${id}`)).body.project).toEqual(projectOf('shared'));
    const change = { project: projectOf('changed'), baseRevision: 1 };
    const saves = await Promise.all(
      [one, two].map((replica) => call(replica, `PUT sessions/${id}`, change, { token })),
    );
    expect(saves.map(({ status }) => status).sort()).toEqual([200, 409]);

    const statuses = [];
    for (const replica of [one, two, one, two]) statuses.push((await call(replica, `GET sessions/${id}`)).status);
    expect(statuses).toEqual([200, 200, 429, 429]);
    const anotherClient = { headers: { 'x-forwarded-for': '192.0.2.1' } };
    expect((await call(one, `GET sessions/${id}`, undefined, anotherClient)).status).toBe(200);

    await redis.stop();
    await one.stop();
    expect((await call(two, `GET sessions/${id}`)).body.revision).toBe(2);
  },
);
