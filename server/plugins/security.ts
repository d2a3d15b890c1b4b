import helmet, { type FastifyHelmetOptions } from '@fastify/helmet';
import type { FastifyInstance } from 'fastify';

const SELF = "'self'";
const NONE = "'none'";

function policy(framed: boolean) {
  return {
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: [SELF],
        // WebAssembly is for QuickJS, which runs frame scripts.
        scriptSrc: [SELF, "'wasm-unsafe-eval'"],
        // Monaco starts its workers from blobs and writes its themes into style elements.
        workerSrc: [SELF, 'blob:'],
        styleSrc: [SELF, "'unsafe-inline'"],
        imgSrc: [SELF, 'data:', 'blob:'],
        fontSrc: [SELF, 'data:'],
        connectSrc: [SELF, 'data:', 'blob:'],
        objectSrc: [NONE],
        baseUri: [NONE],
        formAction: [SELF],
        frameAncestors: [framed ? '*' : NONE],
      },
    },
    xFrameOptions: framed ? false : { action: 'deny' },
    crossOriginResourcePolicy: { policy: framed ? 'cross-origin' : 'same-origin' },
    strictTransportSecurity: { includeSubDomains: false },
  } satisfies FastifyHelmetOptions;
}

/** Route options for a page that other sites may frame. */
export const EMBEDDABLE = { helmet: policy(true) };

/** Route options for an image that other sites may show. */
export const SHAREABLE = { helmet: { crossOriginResourcePolicy: { policy: 'cross-origin' } } } as const;

export async function addSecurityHeaders(app: FastifyInstance): Promise<void> {
  await app.register(helmet, policy(false));
}
