import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Diagnostic } from '../../core/api/schemas.ts';
import { Fault, faultOf } from '../faults.ts';
import { formatBytes, LIMITS } from '../limits.ts';

const RETRY_AFTER_SECONDS = 2;

const FaultReply = z
  .object({
    code: z.string(),
    message: z.string(),
    diagnostics: z.array(Diagnostic).optional().describe('With `source-error`: each fault and its place.'),
    revision: z.int().optional().describe('With `stale-revision`: the latest revision.'),
  })
  .meta({ id: 'Fault' });

/** What every route may answer besides its result. */
export const FAULT_REPLIES = { '4xx': FaultReply, '5xx': FaultReply };

function faultOfHttp(error: FastifyError, request: FastifyRequest): Fault {
  const { code, statusCode: status = 500, message } = error;
  if (code === 'FST_ERR_CTP_BODY_TOO_LARGE') {
    return new Fault('size-limit', `The body passes the size limit of ${formatBytes(LIMITS.bodyBytes)}.`);
  }
  if (code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE') {
    const sent = request.headers['content-type'] ?? 'missing';
    return new Fault(
      'media-type',
      `Content-Type is ${sent}. Send application/json, or a capture as application/octet-stream.`,
    );
  }
  const isClients = status >= 400 && status < 500 && 'statusCode' in error;
  return isClients ? new Fault('invalid-request', message, { status }) : faultOf(error);
}

/** The one error handler: it logs causes and tells the client only a fault's body. */
export function sendFault(error: FastifyError, request: FastifyRequest, reply: FastifyReply): void {
  const fault = error instanceof Fault ? error : faultOfHttp(error, request);
  if (fault.cause) request.log.error({ err: fault.cause }, fault.message);
  if (fault.status === 503) reply.header('retry-after', RETRY_AFTER_SECONDS);
  if (fault.status === 401) reply.header('www-authenticate', 'Bearer');
  // Fastify would hang up on a client that is still uploading, which then sees a broken pipe instead of this reply.
  if (fault.status === 413) reply.removeHeader('connection');
  reply.removeHeader('cache-control');
  reply.code(fault.status).type('application/json').send(JSON.stringify(fault.body));
}

export function refuseUnknownRoute({ method, url }: FastifyRequest): never {
  throw new Fault('not-found', `There is no route ${method} ${url}. The API is described at /docs.`);
}
