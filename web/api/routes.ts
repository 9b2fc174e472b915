import express, { Router } from 'express';
import { Refusal } from '../../src/common/errors.js';
import type { Core } from '../../src/dispatch/core.js';
import { readBody } from '../body.js';
import { requireAdmin } from './auth.js';
import { generate } from './generate.js';
import { addKey, listKeys, removeKeys, updateLimits } from './keys.js';

const BODY_LIMIT_MB = 20;

export function apiRoutes(core: Core): Router {
  const admin = requireAdmin(core.config.http);
  const json = readBody({
    limit: BODY_LIMIT_MB * 1024 * 1024,
    // Whatever its Content-Type says: `curl -d` labels JSON as a form.
    parser: (options) => express.json({ ...options, type: () => true, strict: false }),
    tooLarge: () => new Refusal('too_large', `The body is larger than ${BODY_LIMIT_MB} MB.`),
    unreadable: () => new Refusal('invalid_request', 'The body is not valid JSON in UTF-8.'),
  });

  return Router()
    .post('/llm/generate', admin, json, generate(core))
    .post('/llm/key/add', admin, json, addKey(core))
    .post('/llm/key/remove', admin, json, removeKeys(core))
    .post('/llm/key/update_limits', admin, json, updateLimits(core))
    .get('/llm/keys', admin, listKeys(core));
}
