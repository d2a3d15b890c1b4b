import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { jsonSchemaTransform, jsonSchemaTransformObject } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { description, version } from '../../package.json';

/** Describes every route that is added after it. */
export async function addApiDocs(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Shaderscope', version, description },
      tags: ['Shaders', 'Sessions', 'Captures', 'Pages', 'Operations'].map((name) => ({ name })),
      components: { securitySchemes: { editToken: { type: 'http', scheme: 'bearer' } } },
    },
    transform: jsonSchemaTransform,
    transformObject: jsonSchemaTransformObject,
  });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'Shaderscope API' },
    uiConfig: { layout: 'BaseLayout' },
  });
  const schema = { tags: ['Operations'], summary: 'This description, in OpenAPI 3.1', response: { 200: z.unknown() } };
  app.get('/api/v1/openapi.json', { schema }, async () => app.swagger());
}
