import { expect, test } from 'vitest';
import { LIMITS } from '../limits.ts';
import { Admission, type AdmissionOptions, type Ticket } from './admission.ts';

function setUp(options: Partial<AdmissionOptions> = {}) {
  const admission = new Admission({ slots: 2, queueLimit: 2, longestWaitMs: 60_000, ...options });
  const started: string[] = [];
  function submit(name: string, ticket: Partial<Ticket> = {}) {
    let finish = () => {};
    const work = () => {
      started.push(name);
      return new Promise<void>((resolve) => (finish = resolve));
    };
    const done = admission.run({ long: true, bytes: 1, signal: new AbortController().signal, ...ticket }, work);
    return {
      done,
      async finish() {
        finish();
        await done;
      },
    };
  }
  return { admission, started, submit };
}

test('long jobs leave one slot for short ones, and follow each other in order', async () => {
  const { started, submit } = setUp();
  const [first, second] = ['first', 'second', 'third'].map((name) => submit(name));
  await submit('short', { long: false }).finish();
  expect(started).toEqual(['first', 'short']);
  await first.finish();
  await second.finish();
  expect(started).toEqual(['first', 'short', 'second', 'third']);
});

test('a full queue sheds its own kind only', async () => {
  const { admission, submit } = setUp({ slots: 1 });
  for (const name of ['running', 'queued', 'also queued']) submit(name);
  await expect(submit('one too many').done).rejects.toMatchObject({ status: 503 });
  submit('short', { long: false, bytes: LIMITS.queuedBytes });
  await expect(submit('too heavy', { long: false }).done).rejects.toMatchObject({ status: 503 });
  expect(admission.load).toEqual({ running: 1, queued: 3 });
});

test('a job that is abandoned, or waits too long, never starts', async () => {
  const { admission, started, submit } = setUp({ longestWaitMs: 1 });
  const running = submit('running');
  const client = new AbortController();
  const abandoned = submit('abandoned', { signal: client.signal });
  client.abort('gone');
  await expect(abandoned.done).rejects.toBe('gone');
  await expect(submit('patient').done).rejects.toThrow('no worker came free');
  await running.finish();
  expect([started, admission.load]).toEqual([['running'], { running: 0, queued: 0 }]);
});
