import { expect, test } from 'vitest';
import { serveDuringTest } from '../support/per-test.ts';
import { call, metric, projectOf, scaleShader } from '../support/rest.ts';
import { type TestServer, waitUntil } from '../support/server.ts';

/** Every loop ends, so no guard against endless ones stops it early, but there are four billion threads. */
const SLOW = {
  project: {
    ...projectOf(scaleShader(3).replace('(4, 1, 1)', '(64, 1, 1)')),
    resources: [{ kind: 'buffer', name: 'Out', size: 16 }],
    pipelines: [
      { name: 'main', shaders: [{ file: 'main.hlsl', entry: 'main', stage: 'compute' }], groups: [65535, 1024, 1] },
    ],
  },
};
const QUICK = { project: projectOf(scaleShader(3)) };

const untilJobs = (server: TestServer, state: string, count: number) =>
  waitUntil(
    `${count} jobs are ${state}`,
    async () => (await metric(server, `shaderscope_jobs{state="${state}"}`)) === count,
  );

test('while shaders spin and the queue is full, the rest is served; clients that leave free their places', async () => {
  const server = await serveDuringTest({ env: { WORKERS: '2', QUEUE_LIMIT: '1', TIME_LIMIT_SECONDS: '600' } });
  const clients = new AbortController();
  const abandoned = Promise.allSettled([1, 2].map(() => call(server, 'POST run', SLOW, { signal: clients.signal })));
  await untilJobs(server, 'queued', 1);

  const shed = await call(server, 'POST run', QUICK);
  expect([shed.status, shed.body.code, shed.headers.get('retry-after')]).toEqual([503, 'busy', '2']);
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
  expect((await call(server, 'POST sessions', QUICK)).status).toBe(201);
  expect((await call(server, 'POST compile', QUICK)).status).toBe(200);

  clients.abort();
  expect(await abandoned).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }]);
  await untilJobs(server, 'running', 0);
  expect((await call(server, 'POST run', QUICK)).status).toBe(200);
});

test('a shutdown first answers the request in hand, here at its time limit', async () => {
  const server = await serveDuringTest({ env: { TIME_LIMIT_SECONDS: '3' } });
  const running = call(server, 'POST run', SLOW);
  await untilJobs(server, 'running', 1);
  const [exitCode, { status, body }] = await Promise.all([server.stop('SIGTERM'), running]);
  expect([exitCode, status, body.message]).toEqual([0, 422, expect.stringContaining('time limit of 3 s')]);
});

test('the rate limit is named, spares probes, and believes no header from a stranger', async () => {
  const server = await serveDuringTest({ env: { RATE_LIMIT: '2' } });
  const read = (client: number) =>
    call(server, 'GET sessions/unknown', undefined, { headers: { 'x-forwarded-for': `192.0.2.${client}` } });
  const answers = [await read(1), await read(2), await read(3)];
  expect(answers.map(({ status }) => status)).toEqual([404, 404, 429]);
  expect(answers[2].body.message).toContain('rate limit of 2 requests a minute');
  expect(Number(answers[2].headers.get('retry-after'))).toBeGreaterThan(0);
  expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
});
