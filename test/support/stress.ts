/** Load and crash scenarios: short in the tests, and at full length in `bench/service.ts`. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type Answer, call, projectOf, scaleShader } from './rest.ts';
import { startServer, type TestServer, waitUntil } from './server.ts';

interface Save {
  readonly id: string;
  readonly revision: number;
  readonly project: unknown;
}

const SAVES_PER_SESSION = 5;

/** Saves until the server stops answering, and notes each save that it acknowledged. */
async function saveUntilCutOff(server: TestServer, acknowledged: Save[]): Promise<void> {
  let session: Answer['body'] | undefined;
  for (let count = 0; ; count++) {
    const project = projectOf(`// ${crypto.randomUUID()}\n${scaleShader(count)}`);
    const baseRevision = count % SAVES_PER_SESSION;
    const request =
      session && baseRevision > 0
        ? call(server, `PUT sessions/${session.id}`, { project, baseRevision }, { token: session.editToken })
        : call(server, 'POST sessions', { project });
    const answer = await request.catch(() => undefined);
    if (!answer) return;
    if (answer.status >= 300) throw new Error(`A save got ${answer.status}: ${answer.body.message}`);
    if (baseRevision === 0) session = answer.body;
    acknowledged.push({ id: answer.body.id, revision: answer.body.revision, project });
  }
}

/** Kills the server again and again while eight clients save, then reads back every acknowledged save. */
export async function killUnderLoad(env: Readonly<Record<string, string>>, kills: number) {
  const acknowledged: Save[] = [];
  for (let kill = 0; kill < kills; kill++) {
    const server = await startServer({ env });
    const enough = acknowledged.length + 20;
    const writers = Array.from({ length: 8 }, () => saveUntilCutOff(server, acknowledged));
    const killer = async () => {
      await waitUntil('saves are flowing', () => acknowledged.length >= enough);
      await sleep((kill * 137) % 500);
      await server.stop('SIGKILL');
    };
    await Promise.all([killer(), ...writers]);
  }
  const server = await startServer({ env });
  let lost = 0;
  for (const { id, revision, project } of acknowledged) {
    const { body } = await call(server, `GET sessions/${id}/revisions/${revision}`);
    if (!isDeepStrictEqual(body.project, project)) lost++;
  }
  await server.stop();
  return { acknowledged: acknowledged.length, lost };
}

export interface Sample {
  readonly route: string;
  /** `ok`, `shed` for a 503 that says when to retry, or else what went wrong. */
  readonly outcome: string;
  readonly ms: number;
}

function outcomeOf({ status, headers, body }: Answer): string {
  if (status < 300) return 'ok';
  return body.code === 'busy' && headers.has('retry-after') ? 'shed' : `${status} ${body.message}`;
}

/** Each client edits, compiles, runs, traces, saves and reads without a pause, while `/healthz` is polled. */
export async function mixedLoad(server: TestServer, clients: number, seconds: number): Promise<Sample[]> {
  const samples: Sample[] = [];
  const deadline = performance.now() + seconds * 1000;
  let edits = 0;

  async function timed(route: string, request: Promise<Answer>): Promise<Answer> {
    const started = performance.now();
    const answer = await request;
    samples.push({ route, outcome: outcomeOf(answer), ms: performance.now() - started });
    return answer;
  }
  async function client(): Promise<void> {
    do {
      const project = projectOf(scaleShader(edits++));
      await timed('compile', call(server, 'POST compile', { project }));
      await timed('run', call(server, 'POST run', { project }));
      await timed('trace', call(server, 'POST trace', { project, select: { stage: 'compute', thread: [1, 0, 0] } }));
      const { body } = await timed('save', call(server, 'POST sessions', { project }));
      await timed('read', call(server, `GET sessions/${body.id}`));
    } while (performance.now() < deadline);
  }
  async function prober(): Promise<void> {
    for (; performance.now() < deadline; await sleep(200)) await timed('healthz', call(server, 'GET ../../healthz'));
  }
  await Promise.all([prober(), ...Array.from({ length: clients }, client)]);
  return samples;
}
