import { fileURLToPath } from 'node:url';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { MiB } from '../limits.ts';
import { type PoolConfig, WorkerPool } from './pool.ts';

const UNRULY_WORKER = fileURLToPath(new URL('../../test/support/unruly-worker.mjs', import.meta.url));

let pool: WorkerPool;
afterEach(() => pool.close());

function start(config: Partial<PoolConfig>) {
  const defaults = { WORKERS: 1, QUEUE_LIMIT: 4, TIME_LIMIT_SECONDS: 600, MEMORY_LIMIT_MIB: 64 };
  pool = new WorkerPool(UNRULY_WORKER, { ...defaults, ...config }, () => {});
  return (wish: string, signal = new AbortController().signal) =>
    pool.run({ operation: 'run', body: new TextEncoder().encode(wish) }, { long: true, signal });
}

test.each([
  ['spin', { TIME_LIMIT_SECONDS: 3 }, 'time limit of 3 s'],
  ['heap', {}, 'memory limit of 64 MiB'],
  ['exit', {}, 'exited'],
])('after "%s" the job fails by name and the next one gets a new worker', async (wish, config, cause) => {
  const run = start(config);
  const [failing, queued] = [run(wish), run('behave')];
  await expect(failing).rejects.toThrow(cause);
  expect((await queued).status).toBe(200);
});

test('a job whose client has left is stopped', async () => {
  const run = start({});
  const client = new AbortController();
  const spinning = run('spin', client.signal);
  client.abort(new Error('gone'));
  await expect(spinning).rejects.toThrow('gone');
  expect((await run('behave')).status).toBe(200);
});

test('typed arrays count towards the memory limit too', async () => {
  // As if the rest of the server had used most of its share, to spare the machine that runs the tests.
  const { rss } = process.memoryUsage;
  const offset = 1400 * MiB - rss();
  const spy = vi.spyOn(process.memoryUsage, 'rss').mockImplementation(() => rss() + offset);
  onTestFinished(() => spy.mockRestore());
  await expect(start({})('buffers')).rejects.toThrow('memory limit');
});
