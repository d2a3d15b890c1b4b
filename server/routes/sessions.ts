import type { FastifyPluginAsyncZod } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { FAULT_REPLIES } from '../plugins/errors.ts';
import { SHAREABLE } from '../plugins/security.ts';
import type { Draft, SessionStore } from '../store/sessions.ts';
import { pageUrl, requireEditToken, thumbnailUrl, WITH_EDIT_TOKEN } from './session-access.ts';
import {
  CreatedReply,
  CreateRequest,
  ForkRequest,
  fileOf,
  HistoryQuery,
  HistoryReply,
  RevisionParams,
  RevisionReply,
  SavedReply,
  SaveRequest,
  SessionParams,
} from './session-schemas.ts';

const tags = ['Sessions'];

function draftOf({ project, view = null, thumbnail }: z.infer<typeof CreateRequest>): Draft {
  const title = project.title || project.files[0]?.name || 'Untitled';
  return { project, view, title, thumbnail: thumbnail ? Buffer.from(thumbnail, 'base64') : undefined };
}

function withUrl<Saved extends { id: string; revision: number }>(saved: Saved) {
  return { ...saved, url: pageUrl(saved.id, saved.revision) };
}

export const sessionRoutes: FastifyPluginAsyncZod<{ sessions: SessionStore }> = async (app, { sessions }) => {
  const onRequest = requireEditToken(sessions);

  app.post(
    '/sessions',
    {
      schema: {
        tags,
        summary: 'Save a new session',
        body: CreateRequest,
        response: { 201: CreatedReply, ...FAULT_REPLIES },
      },
    },
    async ({ body }, reply) => reply.code(201).send(withUrl(await sessions.create(draftOf(body)))),
  );

  app.put(
    '/sessions/:id',
    {
      onRequest,
      schema: {
        tags,
        summary: 'Add a revision; 409 unless baseRevision is the latest',
        ...WITH_EDIT_TOKEN,
        params: SessionParams,
        body: SaveRequest,
        response: { 200: SavedReply, ...FAULT_REPLIES },
      },
    },
    async ({ params: { id }, body }) =>
      withUrl({ id, revision: await sessions.save(id, body.baseRevision, draftOf(body)) }),
  );

  app.get(
    '/sessions/:id',
    {
      schema: {
        tags,
        summary: 'Read the latest revision',
        params: SessionParams,
        response: { 200: RevisionReply, ...FAULT_REPLIES },
      },
    },
    ({ params }) => sessions.read(params.id),
  );

  app.get(
    '/sessions/:id/revisions',
    {
      schema: {
        tags,
        summary: 'List the revisions, newest first',
        params: SessionParams,
        querystring: HistoryQuery,
        response: { 200: HistoryReply, ...FAULT_REPLIES },
      },
    },
    async ({ params: { id }, query: { before = Number.POSITIVE_INFINITY, limit } }) => {
      const history = await sessions.history(id, Math.min(await sessions.latestRevision(id), before - 1), limit);
      const revisions = history.map(({ hasThumbnail, ...summary }) => ({
        ...summary,
        url: pageUrl(id, summary.revision),
        thumbnailUrl: hasThumbnail ? thumbnailUrl(id, summary.revision) : null,
      }));
      return { revisions };
    },
  );

  app.get(
    '/sessions/:id/revisions/:revision',
    {
      schema: {
        tags,
        summary: 'Read one revision, which never changes',
        params: RevisionParams,
        response: { 200: RevisionReply, ...FAULT_REPLIES },
      },
    },
    ({ params }) => sessions.read(params.id, params.revision),
  );

  app.get(
    '/sessions/:id/revisions/:revision/thumbnail.png',
    {
      ...SHAREABLE,
      schema: {
        tags,
        summary: 'Read a revision’s thumbnail',
        params: RevisionParams,
        response: { 200: fileOf('image/png'), ...FAULT_REPLIES },
      },
    },
    async ({ params }, reply) => {
      const thumbnail = await sessions.thumbnail(params.id, params.revision);
      return reply.type('image/png').header('cache-control', 'max-age=86400').send(thumbnail);
    },
  );

  app.post(
    '/sessions/:id/fork',
    {
      schema: {
        tags,
        summary: 'Copy a revision, by default the latest, into a session with its own token',
        params: SessionParams,
        body: ForkRequest,
        response: { 201: CreatedReply, ...FAULT_REPLIES },
      },
    },
    async ({ params, body }, reply) => reply.code(201).send(withUrl(await sessions.fork(params.id, body?.revision))),
  );

  app.delete(
    '/sessions/:id',
    {
      onRequest,
      schema: {
        tags,
        summary: 'Remove a session with its revisions and captures',
        ...WITH_EDIT_TOKEN,
        params: SessionParams,
        response: { 204: z.undefined(), ...FAULT_REPLIES },
      },
    },
    async ({ params }, reply) => {
      await sessions.remove(params.id);
      return reply.code(204).send();
    },
  );
};
