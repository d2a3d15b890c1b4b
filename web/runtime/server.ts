import { type Diagnostic, SourceError } from '../../core/ir/diagnostics.ts';

export const API = '/api/v1';
/** How long to wait after a fault that is `passing`. */
export const RETRY_MS = 3000;

/** A refusal, or with `status` 0 no answer at all. */
export class ServerFault extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly body: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
    this.name = 'ServerFault';
  }

  /** The same request may well succeed later. */
  get passing(): boolean {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

export interface RequestOptions {
  readonly method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Sent as JSON, unless it is a `Blob`. */
  readonly body?: unknown;
  readonly token?: string;
  readonly signal?: AbortSignal;
}

/** Calls a route under `/api/v1/`. Throws `SourceError` for a fault in the shaders and `ServerFault` for the rest. */
export async function request<Reply>(path: string, options: RequestOptions = {}): Promise<Reply> {
  const { method = 'GET', body, token, signal } = options;
  const headers = new Headers();
  const raw = body instanceof Blob;
  if (body !== undefined) headers.set('content-type', raw ? 'application/octet-stream' : 'application/json');
  if (token) headers.set('authorization', `Bearer ${token}`);

  let reply: Response;
  let text: string;
  try {
    reply = await fetch(`${API}/${path}`, { method, headers, signal, body: raw ? body : JSON.stringify(body) });
    text = await reply.text();
  } catch {
    signal?.throwIfAborted();
    throw new ServerFault(0, 'The server cannot be reached.');
  }
  const isJson = text !== '' && reply.headers.get('content-type')?.includes('json');
  const json = isJson ? JSON.parse(text) : {};
  if (reply.ok) return json;
  const { diagnostics, message }: { diagnostics?: Diagnostic[]; message?: string } = json;
  if (diagnostics?.length) throw new SourceError(diagnostics);
  throw new ServerFault(reply.status, message ?? `The server answered ${reply.status} ${reply.statusText}.`, json);
}

export function post<Reply>(path: string, body: unknown, signal?: AbortSignal): Promise<Reply> {
  return request(path, { method: 'POST', body, signal });
}
