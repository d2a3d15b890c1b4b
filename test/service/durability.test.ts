import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runCli, scratchFolder, serveDuringTest, storageDuringTest } from '../support/per-test.ts';
import { call, projectOf } from '../support/rest.ts';
import { startServer, waitUntil } from '../support/server.ts';
import { DATABASES, HAS_POSTGRES, querySql, startPostgres } from '../support/services.ts';
import { killUnderLoad } from '../support/stress.ts';

test.each(DATABASES)('no acknowledged save is lost to kill -9 on %s', async (database) => {
  const { acknowledged, lost } = await killUnderLoad(await storageDuringTest(database), 2);
  expect(acknowledged).toBeGreaterThanOrEqual(40);
  expect(lost).toBe(0);
});

test('a DATA_DIR survives an interrupted first start, and admits one server at a time', async () => {
  const dataDir = scratchFolder();
  mkdirSync(path.join(dataDir, 'pglite.new'));
  writeFileSync(path.join(dataDir, 'pglite.new', 'PG_VERSION'), '1');
  const first = await serveDuringTest({ dataDir });
  await expect(startServer({ dataDir })).rejects.toThrow(/Exited with 2 .*is in use by another Shaderscope/s);
  expect((await call(first, 'POST sessions', { project: projectOf('') })).status).toBe(201);
});

test('a backup moves every session to another database, and a damaged one changes nothing', async () => {
  const [source, target] = await Promise.all([
    storageDuringTest('PGlite'),
    storageDuringTest(DATABASES.at(-1) ?? 'PGlite'),
  ]);
  const old = await serveDuringTest({ env: source });
  const { id, editToken: token } = (await call(old, 'POST sessions', { project: projectOf('one \0\ud800') })).body;
  await call(old, `PUT sessions/${id}`, { project: projectOf('two'), view: { step: 5 }, baseRevision: 1 }, { token });
  const capture = (await call(old, `POST sessions/${id}/captures`, Buffer.of(0, 255, 7), { token })).body;
  const routes = ['', '/revisions', '/revisions/1', '/captures'].map((rest) => `GET sessions/${id}${rest}`);
  const before = await Promise.all(routes.map(async (route) => (await call(old, route)).body));
  await old.stop('SIGTERM');

  const cwd = scratchFolder();
  const counts = { session: 1, revision: 2, capture: 1 };
  expect(JSON.parse((await runCli(['backup', 'all.gz', '--json'], { cwd, env: source })).stdout)).toEqual(counts);
  const backup = readFileSync(path.join(cwd, 'all.gz'));
  expect(gunzipSync(backup).toString()).not.toContain(token);

  writeFileSync(path.join(cwd, 'cut.gz'), backup.subarray(0, -12));
  writeFileSync(path.join(cwd, 'later.gz'), gzipSync('{"format":"shaderscope-backup","version":2}\n'));
  for (const file of ['cut.gz', 'later.gz']) {
    const refusal = { code: 2, stderr: expect.stringContaining('nothing was changed') };
    expect(await runCli(['restore', file], { cwd, env: target })).toMatchObject(refusal);
  }
  expect(JSON.parse((await runCli(['restore', 'all.gz', '--json'], { cwd, env: target })).stdout)).toEqual(counts);
  expect((await runCli(['restore', 'all.gz'], { cwd, env: target })).stdout).toContain('Added 0 sessions');
  await runCli(['backup', 'again.gz'], { cwd, env: target });
  expect(readFileSync(path.join(cwd, 'again.gz')).equals(backup)).toBe(true);

  const moved = await serveDuringTest({ env: target });
  expect(await Promise.all(routes.map(async (route) => (await call(moved, route)).body))).toEqual(before);
  expect([...new Uint8Array(await (await fetch(moved.url + capture.url)).arrayBuffer())]).toEqual([0, 255, 7]);
  const save = await call(moved, `PUT sessions/${id}`, { project: projectOf('three'), baseRevision: 2 }, { token });
  expect(save.body.revision).toBe(3);
});

describe.runIf(HAS_POSTGRES)('on Postgres', () => {
  test('a crash of the database gives 503 meanwhile, then recovery with nothing lost', async () => {
    const postgres = await startPostgres();
    onTestFinished(postgres.stop);
    const server = await serveDuringTest({ env: { DATABASE_URL: await postgres.createDatabase() } });
    const save = (text: string) => call(server, 'POST sessions', { project: projectOf(text) });
    const saves = Array.from({ length: 200 }, (_, index) => save(`save ${index}`));
    await Promise.all(saves.slice(0, 10));
    await postgres.crash();
    const answers = await Promise.all(saves);
    expect(answers.filter(({ status }) => status !== 201 && status !== 503)).toEqual([]);

    const refused = await save('meanwhile');
    expect([refused.status, refused.body.code, refused.headers.get('retry-after')]).toEqual([503, 'unavailable', '2']);
    expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
    expect((await fetch(`${server.url}/readyz`)).status).toBe(503);

    await postgres.restart();
    await waitUntil('the server is ready again', async () => (await fetch(`${server.url}/readyz`)).ok);
    for (const [index, { status, body }] of answers.entries()) {
      if (status !== 201) continue;
      expect((await call(server, `GET sessions/${body.id}`)).body.project).toEqual(projectOf(`save ${index}`));
    }
    expect((await save('afterwards')).status).toBe(201);
  });

  test('a database that a newer version has migrated is refused', async () => {
    const env = await storageDuringTest('Postgres');
    await (await startServer({ env })).stop();
    await querySql(env.DATABASE_URL, "UPDATE _prisma_migrations SET migration_name = '9' || migration_name");
    await expect(startServer({ env })).rejects.toThrow('from a newer Shaderscope');
  });
});
