import type { Diagnostic } from '../../core/ir/diagnostics.ts';

/** The fields that tests read from any of the API's replies. */
export interface Body {
  readonly [field: string]: unknown;
  readonly id: string;
  readonly revision: number;
  readonly url: string;
  readonly editToken: string;
  readonly code: string;
  readonly message: string;
  readonly diagnostics: readonly Diagnostic[];
}

export interface Answer {
  readonly status: number;
  readonly headers: Headers;
  readonly body: Body;
}

export interface CallOptions {
  readonly token?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

/** Calls a route such as `POST sessions`. A string or a buffer is sent as it is, and anything else as JSON. */
export async function call(
  server: { readonly url: string },
  route: string,
  body?: unknown,
  { token, headers, signal }: CallOptions = {},
): Promise<Answer> {
  const [method, path] = route.split(' ');
  const isBinary = Buffer.isBuffer(body);
  const reply = await fetch(`${server.url}/api/v1/${path}`, {
    method,
    signal,
    body: isBinary || typeof body === 'string' ? (body as BodyInit) : JSON.stringify(body),
    headers: {
      'content-type': isBinary ? 'application/octet-stream' : 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    },
  });
  return { status: reply.status, headers: reply.headers, body: JSON.parse((await reply.text()) || '{}') };
}

export const projectOf = (text: string, name = 'main.hlsl') => ({ version: 1, files: [{ name, text }] });

/** Four threads, each of which writes its index times `factor`. */
export const scaleShader = (factor: number) => `RWStructuredBuffer<uint> Out : register(u0);
[numthreads(4, 1, 1)]
void main(uint3 id : SV_DispatchThreadID) {
  uint scaled = id.x * ${factor};
  Out[id.x] = scaled;
}
`;

/** The value of one series of `/metrics`, such as `shaderscope_jobs{state="running"}`. */
export async function metric(server: { readonly url: string }, series: string): Promise<number> {
  const lines = (await (await fetch(`${server.url}/metrics`)).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length) ?? 0);
}
