import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { z } from 'zod';
import type { Prisma, PrismaClient } from '../../prisma/generated/client.ts';
import { describeIssues, SetupError } from '../faults.ts';

/** A backup is gzipped JSON lines: this header, then a line for each row, a session before what belongs to it. */
const HEADER = { format: 'shaderscope-backup', version: 1 } as const;

const bytes = z.string().transform((text) => Buffer.from(text, 'base64'));
const createdAt = z.iso.datetime();
const lineSchema = z.discriminatedUnion('table', [
  z.object({ table: z.literal('session'), row: z.object({ id: z.string(), tokenHash: z.string(), createdAt }) }),
  z.object({
    table: z.literal('revision'),
    row: z.object({
      sessionId: z.string(),
      number: z.int(),
      document: bytes,
      title: z.string(),
      thumbnail: bytes.nullable(),
      createdAt,
    }),
  }),
  z.object({
    table: z.literal('capture'),
    row: z.object({
      sessionId: z.string(),
      id: z.string(),
      name: z.string(),
      size: z.int(),
      content: bytes,
      createdAt,
    }),
  }),
]);

type Line = z.infer<typeof lineSchema>;
export type RowCounts = Record<Line['table'], number>;

const noRows = (): RowCounts => ({ session: 0, revision: 0, capture: 0 });
const LONG_TRANSACTION = { timeout: 24 * 3600_000, maxWait: 60_000 };
const SESSIONS_PER_PAGE = 500;

/** Writes one consistent snapshot, holding a single document at a time. `file` appears only once it is complete. */
export async function backUp(prisma: PrismaClient, file: string): Promise<RowCounts> {
  const counts = noRows();
  const draft = `${file}.partial`;
  async function* lines(snapshot: Prisma.TransactionClient) {
    yield `${JSON.stringify(HEADER)}\n`;
    for await (const [table, row] of allRows(snapshot)) {
      counts[table]++;
      yield `${JSON.stringify({ table, row: withBase64(row) })}\n`;
    }
  }
  try {
    await prisma.$transaction(async (snapshot) => {
      await snapshot.$executeRaw`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`;
      const output = createWriteStream(draft, { mode: 0o600, flush: true });
      await pipeline(Readable.from(lines(snapshot), { highWaterMark: 1 }), createGzip(), output);
    }, LONG_TRANSACTION);
    await rename(draft, file);
  } catch (cause) {
    await rm(draft, { force: true });
    throw new SetupError(`Cannot back up to ${file}: ${(cause as Error).message}`, { cause });
  }
  return counts;
}

async function* allRows(snapshot: Prisma.TransactionClient): AsyncGenerator<[Line['table'], object]> {
  for (let after = ''; ; ) {
    const page = await snapshot.session.findMany({
      where: { id: { gt: after } },
      orderBy: { id: 'asc' },
      take: SESSIONS_PER_PAGE,
      include: { revisions: { select: { number: true } }, captures: { select: { id: true } } },
    });
    if (page.length === 0) return;
    for (const { revisions, captures, ...session } of page) {
      const sessionId = session.id;
      yield ['session', session];
      for (const { number } of revisions) {
        yield ['revision', await snapshot.revision.findFirstOrThrow({ where: { sessionId, number } })];
      }
      for (const { id } of captures) {
        yield ['capture', await snapshot.capture.findFirstOrThrow({ where: { sessionId, id } })];
      }
      after = sessionId;
    }
  }
}

function withBase64(row: object): object {
  const encode = (value: unknown) => (value instanceof Uint8Array ? Buffer.from(value).toString('base64') : value);
  return Object.fromEntries(Object.entries(row).map(([column, value]) => [column, encode(value)]));
}

/** Adds the rows that the database lacks and counts them. It changes no existing row, and adds all or nothing. */
export async function restore(prisma: PrismaClient, file: string): Promise<RowCounts> {
  const counts = noRows();
  try {
    await prisma.$transaction(async (transaction) => {
      for await (const line of readBackup(file)) counts[line.table] += (await insert(transaction, line)).count;
    }, LONG_TRANSACTION);
  } catch (cause) {
    const reason = cause instanceof z.ZodError ? describeIssues(cause.issues) : (cause as Error).message;
    throw new SetupError(`Cannot restore ${file}, so nothing was changed: ${reason}`, { cause });
  }
  return counts;
}

async function* readBackup(file: string): AsyncGenerator<Line> {
  const input = createGunzip();
  createReadStream(file)
    .on('error', (error) => input.destroy(error))
    .pipe(input);
  let header: unknown;
  for await (const text of createInterface({ input })) {
    if (header) yield lineSchema.parse(JSON.parse(text));
    else
      header = z
        .object({ format: z.literal(HEADER.format), version: z.literal(HEADER.version) })
        .parse(JSON.parse(text));
  }
  if (!header) throw new Error('the file is empty');
}

function insert({ session, revision, capture }: Prisma.TransactionClient, line: Line) {
  switch (line.table) {
    case 'session':
      return session.createMany({ data: line.row, skipDuplicates: true });
    case 'revision':
      return revision.createMany({ data: line.row, skipDuplicates: true });
    case 'capture':
      return capture.createMany({ data: line.row, skipDuplicates: true });
  }
}
