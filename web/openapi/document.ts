import { z } from 'zod';
import { errorReply } from '../api/replies.js';
import { OPERATIONS, type Operation } from './operations.js';

function jsonSchemaOf(schema: z.ZodType): object {
  const { $schema: _dialect, ...described } = z.toJSONSchema(schema, {
    io: 'input',
    override({ zodSchema, jsonSchema }): void {
      // A list that is counted first and read afterwards has its items in the second half of a pipe.
      if (zodSchema instanceof z.ZodPipe && zodSchema.out instanceof z.ZodArray) {
        Object.assign(jsonSchema, jsonSchemaOf(zodSchema.out));
      }
    },
  });
  return described;
}

const asJson = (schema: z.ZodType): object => ({ 'application/json': { schema: jsonSchemaOf(schema) } });

function describe(operationId: string, operation: Operation): object {
  const { path, who, summary, query = [], body, status = 200, reply, streams, isText, unavailable } = operation;
  const text = { type: 'string' };
  const parameters = [
    ...(path.includes('{id}') ? [{ name: 'id', in: 'path', required: true, schema: text }] : []),
    ...query.map((name) => ({ name, in: 'query', schema: text })),
  ];
  const content = isText
    ? { 'text/plain': { schema: text } }
    : { ...asJson(reply), ...(streams && { 'text/event-stream': { schema: text } }) };
  const failure = !path.startsWith('/v1/')
    ? { $ref: '#/components/responses/Error' }
    : { description: 'An error, in the vendor’s own format.' };
  return {
    operationId,
    summary,
    tags: [who],
    ...(who === 'anyone' && { security: [] }),
    ...(parameters.length > 0 && { parameters }),
    ...(body && { requestBody: { required: true, content: asJson(body) } }),
    responses: {
      [status]: { description: 'Success.', content },
      ...(unavailable && { 503: { description: 'Not now.', content: asJson(unavailable) } }),
      ...(who !== 'anyone' && { default: failure }),
    },
  };
}

/** What docs/openapi.json holds. */
export function openApiDocument(): object {
  const paths: Record<string, object> = {};
  for (const [id, operation] of Object.entries(OPERATIONS)) {
    paths[operation.path] = { ...paths[operation.path], [operation.method]: describe(id, operation) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Keypool', version: '1', description: 'The manual, with ranges and defaults, is api.md.' },
    servers: [{ url: 'http://127.0.0.1:8080' }],
    tags: [
      { name: 'client', description: 'Takes a client’s secret or the admin token.' },
      { name: 'admin', description: 'Takes the admin token.' },
      { name: 'anyone', description: 'Takes no credentials.' },
    ],
    security: [{ bearer: [] }, { apiKey: [] }],
    paths,
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        apiKey: { type: 'apiKey', in: 'header', name: 'x-api-key' },
      },
      responses: {
        Error: {
          description: 'An error. A rate-limit rule sends its own body instead.',
          headers: { 'Retry-After': { description: 'Seconds to wait, where known.', schema: { type: 'integer' } } },
          content: asJson(errorReply),
        },
      },
    },
  };
}
