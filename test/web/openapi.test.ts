import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openApiDocument } from '../../web/openapi/document.js';
import { OPERATIONS } from '../../web/openapi/operations.js';
import { DONOR_ID } from '../support/pool.js';
import { AS_ADMIN, openSite } from './site.js';

const written = JSON.parse(readFileSync(new URL('../../docs/openapi.json', import.meta.url), 'utf8'));

test('docs/openapi.json is current (`npm run openapi` writes it)', () => {
  expect(written).toEqual(openApiDocument());
});

test('it describes the items of lists, and requires no optional field', () => {
  const { schema } = written.paths['/api/llm/generate'].post.requestBody.content['application/json'];
  expect(schema.required).toBeUndefined();
  expect(schema.properties.messages.anyOf[0]).toMatchObject({
    maxItems: 2000,
    items: { required: ['role', 'content'] },
  });
});

test('every route under /api answers as it is described', async () => {
  const { web, pool, newClient } = await openSite();
  const { id } = await newClient();
  const owner = { owner_discord_id: DONOR_ID };
  const bodies = {
    addKey: { ...owner, provider: 'openai', api_key: pool.newApiKey() },
    generate: { prompt: 'Hi' },
    batch: { requests: [{ prompt: 'Hi' }, {}] },
    updateKeyLimits: { ...owner, rpm_limit: null },
    listKeys: undefined,
    removeKeys: owner,
    createClient: { name: 'other' },
    listClients: undefined,
    limitClient: { rpm_limit: 5 },
    clientUsage: undefined,
    revokeClient: undefined,
  };
  const described = Object.keys(OPERATIONS).filter((name) => OPERATIONS[name].path.startsWith('/api/'));
  expect(Object.keys(bodies).sort()).toEqual(described.sort());
  for (const [name, body] of Object.entries(bodies)) {
    const { method, path, status = 200, reply } = OPERATIONS[name];
    const init = { method, headers: AS_ADMIN, body: JSON.stringify(body) };
    const response = await fetch(web.url + path.replace('{id}', id), init);
    const answer = await response.json();
    expect(response.status, name).toBe(status);
    expect(reply.parse(answer), name).toEqual(answer);
  }
});
