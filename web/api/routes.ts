import { type Request, type RequestHandler, type Response, Router } from 'express';
import type { Core } from '../../src/dispatch/core.js';
import type { Caller } from '../../src/limits/gate.js';
import type { Callers } from '../http/callers.js';
import { readJsonBody } from '../http/json-body.js';
import { batch } from './batch.js';
import { clientRoutes } from './clients.js';
import { generate } from './generate.js';
import { addKey, listKeys, removeKeys, updateLimits } from './keys.js';

export type CallerHandler = (caller: Caller, body: unknown, response: Response) => Promise<void>;

export function apiRoutes(core: Core, callers: Callers): Router {
  const bodyOf = (request: Request): Promise<unknown> => readJsonBody(request, core.config.http.maxBodyBytes);
  const admin: RequestHandler = async (request, _response, next) => {
    callers.requireAdmin(request);
    if (request.method === 'POST' || request.method === 'PUT') request.body = await bodyOf(request);
    next();
  };
  const forCallers =
    (handle: CallerHandler): RequestHandler =>
    async (request, response) =>
      handle(callers.identify(request, response), await bodyOf(request), response);

  return Router()
    .post('/llm/generate', forCallers(generate(core)))
    .post('/llm/batch', forCallers(batch(core)))
    .post('/llm/key/add', admin, addKey(core))
    .post('/llm/key/remove', admin, removeKeys(core))
    .post('/llm/key/update_limits', admin, updateLimits(core))
    .get('/llm/keys', admin, listKeys(core))
    .use('/clients', admin, clientRoutes(core));
}
