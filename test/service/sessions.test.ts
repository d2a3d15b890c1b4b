import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { LIMITS } from '../../server/limits.ts';
import { call, projectOf } from '../support/rest.ts';
import { startServer, type TestServer } from '../support/server.ts';
import { createStorage, DATABASES, type TestStorage } from '../support/services.ts';

const PNG = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';

describe.each(DATABASES)('sessions on %s', (database) => {
  let storage: TestStorage;
  let server: TestServer;
  beforeAll(async () => {
    storage = await createStorage(database);
    server = await startServer({ env: storage.env });
  });
  afterAll(async () => {
    await server?.stop();
    await storage?.remove();
  });

  async function create(body: object = { project: projectOf('first') }) {
    const { status, body: session } = await call(server, 'POST sessions', body);
    expect(status).toBe(201);
    const token = session.editToken;
    return {
      ...session,
      path: `sessions/${session.id}`,
      save: (text: string, baseRevision: number) =>
        call(server, `PUT sessions/${session.id}`, { project: projectOf(text), baseRevision }, { token }),
      upload: (content: Buffer, name = 'frame') =>
        call(server, `POST sessions/${session.id}/captures?name=${encodeURIComponent(name)}`, content, { token }),
    };
  }
  const download = async (url: unknown) => Buffer.from(await (await fetch(`${server.url}${url}`)).arrayBuffer());

  test('a project and its view come back exactly as saved, and the token never does', async () => {
    const text = 'NUL \0, lone \ud800 and \udfff, astral 😀, BOM \ufeff, CRLF \r\n, \\u0000';
    const project = { files: [{ text, name: text }], laterField: [1.5], title: text, version: 1 };
    const view = JSON.parse('{"z":1,"__proto__":{"a":2},"constructor":{"prototype":3},"\\u0000":null}');
    const { id, path, url, editToken } = await create({ project, view });
    expect(url).toBe(`/s/${id}/1`);
    expect(id).toMatch(/^[\w-]{22}$/);
    const { body } = await call(server, `GET ${path}`);
    expect(JSON.stringify([body.project, body.view])).toBe(JSON.stringify([project, view]));
    expect(JSON.stringify(body)).not.toContain(editToken);
  });

  test('any UTF-16 text round-trips', async () => {
    const anyText = fc.array(fc.integer({ min: 0, max: 0xffff })).map((units) => String.fromCharCode(...units));
    const property = fc.asyncProperty(anyText, async (text) => {
      const saved = { project: { ...projectOf(text), title: text }, view: text };
      expect((await call(server, `GET ${(await create(saved)).path}`)).body).toMatchObject(saved);
    });
    await fc.assert(property, { seed: 8, numRuns: 25 });
  });

  test('a save adds a revision and leaves the earlier ones as they were', async () => {
    const { id, path, save } = await create();
    expect((await save('second', 1)).body).toEqual({ id, revision: 2, url: `/s/${id}/2` });
    await save('third', 2);
    expect((await call(server, `GET ${path}`)).body).toMatchObject({ revision: 3, project: projectOf('third') });
    expect((await call(server, `GET ${path}/revisions/1`)).body).toMatchObject({
      project: projectOf('first'),
      view: null,
    });
    expect((await call(server, `GET ${path}/revisions`)).body.revisions).toMatchObject(
      [3, 2, 1].map((revision) => ({ revision, title: 'main.hlsl', thumbnailUrl: null })),
    );
    expect((await call(server, `GET ${path}/revisions?before=3&limit=1`)).body.revisions).toMatchObject([
      { revision: 2 },
    ]);
    expect((await call(server, `GET ${path}/revisions/4`)).status).toBe(404);
  });

  test('of editors who save at once, one wins and the others learn the latest revision', async () => {
    const { path, save } = await create();
    const answers = await Promise.all(Array.from({ length: 8 }, (_, editor) => save(`editor ${editor}`, 1)));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409, 409, 409, 409]);
    expect(answers.map(({ body }) => body.revision)).toEqual(Array(8).fill(2));
    const winner = answers.findIndex(({ status }) => status === 200);
    expect((await call(server, `GET ${path}`)).body.project).toEqual(projectOf(`editor ${winner}`));
    expect((await save('from the future', 7)).status).toBe(409);
  });

  test('changes need the session’s own token', async () => {
    const { path } = await create();
    const { editToken: token } = await create();
    const body = { project: projectOf('changed'), baseRevision: 1 };
    for (const route of [`PUT ${path}`, `DELETE ${path}`, `POST ${path}/captures`, `DELETE ${path}/captures/x`]) {
      expect((await call(server, route, body)).status, route).toBe(401);
      expect((await call(server, route, body, { token })).status, route).toBe(403);
    }
    expect((await call(server, `GET ${path}`)).body.revision).toBe(1);
  });

  test('a fork has its own token and outlives its source', async () => {
    const source = await create({ project: projectOf('first'), view: { step: 3 }, thumbnail: PNG });
    await source.save('second', 1);
    await source.upload(Buffer.of(1, 2, 3));
    const latest = (await call(server, `POST ${source.path}/fork`)).body;
    const first = (await call(server, `POST ${source.path}/fork`, { revision: 1 })).body;
    expect((await call(server, `POST ${source.path}/fork`, { revision: 3 })).status).toBe(404);
    expect((await call(server, `DELETE ${source.path}`, undefined, { token: first.editToken })).status).toBe(403);
    expect((await call(server, `DELETE ${source.path}`, undefined, { token: source.editToken })).status).toBe(204);

    for (const rest of ['', '/revisions', '/revisions/1', '/captures']) {
      expect((await call(server, `GET ${source.path}${rest}`)).status, rest).toBe(404);
    }
    expect((await call(server, `GET sessions/${latest.id}`)).body.project).toEqual(projectOf('second'));
    expect((await call(server, `GET sessions/${first.id}`)).body).toMatchObject({ revision: 1, view: { step: 3 } });
    expect((await call(server, `GET sessions/${first.id}/captures`)).body.captures).toMatchObject([{ size: 3 }]);
    expect((await download(`/api/v1/sessions/${first.id}/revisions/1/thumbnail.png`)).toString('base64')).toBe(PNG);
  });

  test('captures keep their bytes, up to a limit that is named', async () => {
    const { path, editToken: token, upload } = await create();
    const content = Buffer.from(Array.from({ length: 100_000 }, (_, index) => (index * index) >> 3));
    const { status, body: capture } = await upload(content, 'frame "1" (é).zip');
    expect([status, capture.name, capture.size]).toEqual([201, 'frame "1" (é).zip', content.length]);
    expect((await download(capture.url)).equals(content)).toBe(true);
    expect((await upload(content)).body).toEqual(capture);

    for (let count = 1; count < LIMITS.capturesPerSession; count++) await upload(Buffer.of(count));
    expect((await upload(Buffer.of(0))).body.message).toContain(`limit of ${LIMITS.capturesPerSession} captures`);
    expect((await call(server, `DELETE ${path}/captures/${capture.id}`, undefined, { token })).status).toBe(204);
    expect((await call(server, `GET ${path}/captures/${capture.id}`)).status).toBe(404);
    expect((await upload(Buffer.of(0))).status).toBe(201);
  });

  test.each([
    ['POST sessions', {}, 400, 'project'],
    ['POST sessions', { project: { version: 99, files: [] } }, 400, 'project.version'],
    ['POST sessions', { project: projectOf(''), thumbnail: btoa('<svg/>') }, 400, 'thumbnail: must be a PNG'],
    ['POST sessions', '{"project":', 400, 'not JSON'],
    ['GET sessions/unknown', undefined, 404, 'no session unknown'],
    ['POST sessions/unknown/fork', undefined, 404, 'no session unknown'],
    ['GET sessions/a%00b', undefined, 400, 'NUL'],
    ['GET sessions/a/revisions/99999999999', undefined, 400, 'revision'],
    ['GET sessions/a/revisions/first', undefined, 400, 'revision'],
  ])('%s with %j gives %i', async (route, body, status, cause) => {
    const answer = await call(server, route, body);
    expect([answer.status, answer.body.message]).toEqual([status, expect.stringContaining(cause)]);
  });
});
