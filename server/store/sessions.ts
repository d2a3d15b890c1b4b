import { promisify } from 'node:util';
import { constants, gunzip, gzip } from 'node:zlib';
import { Fault } from '../faults.ts';
import { LIMITS } from '../limits.ts';
import { type Client, violates } from './outages.ts';
import { hashToken, newEditToken, newSessionId, tokenMatches } from './secrets.ts';

export type Bytes = Uint8Array<ArrayBuffer>;

export interface SessionDocument {
  readonly project: unknown;
  readonly view: unknown;
}

export interface Draft extends SessionDocument {
  readonly title: string;
  readonly thumbnail?: Bytes;
}

export interface RevisionSummary {
  readonly revision: number;
  readonly title: string;
  readonly createdAt: Date;
  readonly hasThumbnail: boolean;
}

export interface NewSession {
  readonly id: string;
  readonly revision: number;
  readonly editToken: string;
}

const FIRST_REVISION = 1;
const LONGEST_TITLE = 200;

/** Text that a Postgres column can hold and a list can show. The exact text stays in the document. */
export function printable(text: string): string {
  return text.slice(0, LONGEST_TITLE).replace(/[\p{Cc}\p{Cs}]/gu, ' ');
}

export function noSuchSession(id: string, revision?: number): Fault {
  const what = revision === undefined ? `session ${id}` : `revision ${revision} of session ${id}`;
  return new Fault('not-found', `There is no ${what}. The link may be incomplete, or the session was deleted.`);
}

/** Sessions and their revisions. Each method has committed by the time it resolves. */
export class SessionStore {
  constructor(private readonly client: Client) {}

  async create(draft: Draft): Promise<NewSession> {
    const { session, created } = newSession();
    const first = { number: FIRST_REVISION, ...(await encode(draft)) };
    await this.client.session.create({ data: { ...session, revisions: { create: first } } });
    return created;
  }

  /** Adds a revision after `baseRevision`, which must be the latest. */
  async save(sessionId: string, baseRevision: number, draft: Draft): Promise<number> {
    const latest = await this.latestRevision(sessionId);
    if (latest !== baseRevision) throw staleRevision(baseRevision, latest);
    if (latest >= LIMITS.revisionsPerSession) {
      throw new Fault('session-limit', `This session is at the limit of ${latest} revisions. Fork it to go on.`);
    }
    const number = latest + 1;
    try {
      await this.client.revision.createMany({ data: { sessionId, number, ...(await encode(draft)) } });
    } catch (error) {
      throw violates(error, 'duplicate') ? staleRevision(baseRevision, await this.latestRevision(sessionId)) : error;
    }
    return number;
  }

  /** Without `number`, the latest revision. */
  async read(sessionId: string, number?: number) {
    const row = await this.client.revision.findFirst({
      where: { sessionId, number: number ?? (await this.latestRevision(sessionId)) },
      omit: { thumbnail: true },
    });
    if (!row) throw noSuchSession(sessionId, number);
    const document: SessionDocument = JSON.parse((await promisify(gunzip)(row.document)).toString());
    return { id: sessionId, revision: row.number, title: row.title, createdAt: row.createdAt, ...document };
  }

  /** Newest first, without loading documents or thumbnails. Empty for an unknown session. */
  history(sessionId: string, newest: number, limit: number): Promise<RevisionSummary[]> {
    return this.client.$queryRaw<RevisionSummary[]>`
      SELECT "number" AS "revision", "title", "createdAt", "thumbnail" IS NOT NULL AS "hasThumbnail"
      FROM "Revision" WHERE "sessionId" = ${sessionId} AND "number" <= ${newest}
      ORDER BY "number" DESC LIMIT ${limit}`;
  }

  async thumbnail(sessionId: string, number: number): Promise<Bytes> {
    const row = await this.client.revision.findFirst({ where: { sessionId, number }, select: { thumbnail: true } });
    if (!row) throw noSuchSession(sessionId, number);
    if (!row.thumbnail) throw new Fault('not-found', `Revision ${number} was saved without a thumbnail.`);
    return row.thumbnail;
  }

  /** A new session that starts from one revision and has the same captures. The bytes never leave the database. */
  async fork(sessionId: string, number?: number): Promise<NewSession> {
    const { session, created } = newSession();
    const source = number ?? (await this.latestRevision(sessionId));
    const copied = await this.client.$executeRaw`
      WITH source AS (SELECT * FROM "Revision" WHERE "sessionId" = ${sessionId} AND "number" = ${source}),
      fork AS (
        INSERT INTO "Session" ("id", "tokenHash") SELECT ${session.id}, ${session.tokenHash} FROM source RETURNING "id"
      ),
      captures AS (
        INSERT INTO "Capture" ("sessionId", "id", "name", "size", "content", "createdAt")
        SELECT fork."id", c."id", c."name", c."size", c."content", c."createdAt"
        FROM fork, "Capture" c WHERE c."sessionId" = ${sessionId}
      )
      INSERT INTO "Revision" ("sessionId", "number", "document", "title", "thumbnail")
      SELECT fork."id", ${FIRST_REVISION}::integer, "document", "title", "thumbnail" FROM fork, source`;
    if (copied === 0) throw noSuchSession(sessionId, number);
    return created;
  }

  async remove(id: string): Promise<void> {
    await this.client.session.deleteMany({ where: { id } });
  }

  async authorize(id: string, editToken: string): Promise<void> {
    const session = await this.client.session.findFirst({ where: { id }, select: { tokenHash: true } });
    if (!session) throw noSuchSession(id);
    if (!tokenMatches(editToken, session.tokenHash)) {
      throw new Fault('token-wrong', 'That is not the edit token of this session. Fork it to make your own copy.');
    }
  }

  async latestRevision(sessionId: string): Promise<number> {
    const { _max } = await this.client.revision.aggregate({ where: { sessionId }, _max: { number: true } });
    if (_max.number === null) throw noSuchSession(sessionId);
    return _max.number;
  }
}

function newSession() {
  const created: NewSession = { id: newSessionId(), revision: FIRST_REVISION, editToken: newEditToken() };
  return { created, session: { id: created.id, tokenHash: hashToken(created.editToken) } };
}

async function encode({ project, view, title, thumbnail }: Draft) {
  // JSON.stringify escapes lone surrogates, so they survive UTF-8.
  const document: Bytes = await promisify(gzip)(JSON.stringify({ project, view }), { level: constants.Z_BEST_SPEED });
  return { document, title: printable(title), thumbnail };
}

function staleRevision(base: number, revision: number): Fault {
  return new Fault('stale-revision', `This save is based on revision ${base}, but the latest is ${revision}.`, {
    revision,
  });
}
