import type { IncomingMessage, ServerResponse } from 'node:http';
import { endOfTurn } from '../../src/common/turns.js';
import type { Core } from '../../src/core/core.js';
import type { Caller } from '../../src/limits/gate.js';
import { CLIENT_FORMATS } from '../../src/protocols/client-formats.js';
import type { ClientFormat } from '../../src/protocols/incoming.js';
import { typedEvent } from '../../src/protocols/pass-through.js';
import { Refusal } from '../../src/wording/refusal.js';
import { errorJson, problemOf, sentVerbatim, setProblemHeaders, setProblemStatus, statusOf } from '../errors.js';
import { type GracefulStop, stoppingRefusal } from '../graceful-stop.js';
import type { Callers } from '../http/callers.js';
import { pendingHeaders } from '../http/reply-headers.js';
import { requestIdOf } from '../http/request-id.js';
import { hangUpSignal } from '../http/streaming.js';
import type { Upload, Uploads } from '../http/uploads.js';
import { basePathOf } from '../pages.js';
import { allowAnyOrigin, answerPreflight } from './cors.js';
import { cutLongWait } from './long-waits.js';
import { listModels, showModel } from './models.js';
import { AnswerSender, sendJson } from './send-answer.js';

const COUNT_TOKENS = '/messages/count_tokens';
const MODELS_ROUTE = /\/models(?:\/[^/]+)?$/;
const MESSAGES_PING = typedEvent('ping', {});

const ROUTES: ReadonlyMap<string, ClientFormat> = new Map([
  ['/chat/completions', CLIENT_FORMATS['chat-completions']],
  ['/responses', CLIENT_FORMATS.responses],
  ['/messages', CLIENT_FORMATS.messages],
  [COUNT_TOKENS, CLIENT_FORMATS.messages],
  ['/embeddings', CLIENT_FORMATS.embeddings],
]);

interface Address {
  /** What follows `/v1`. */
  path: string;
  /** The address ends in a route of the gateway, but what comes before that is not `/v1`. */
  isMisplaced: boolean;
}

/** Undefined for what is not the gateway's. `roots` are the paths under which the program answers. */
function addressOf(url: string, roots: string[]): Address | undefined {
  const [whole = ''] = url.split('?', 1);
  const trimmed = whole.endsWith('/') ? whole.slice(0, -1) : whole;
  const root = roots.find((root) => `${trimmed}/`.startsWith(`${root}/v1/`));
  const path = root === undefined ? undefined : trimmed.slice(`${root}/v1`.length);
  if (path !== undefined && (ROUTES.has(path) || /^\/models(?:\/|$)/.test(path))) return { path, isMisplaced: false };
  const meant = [...ROUTES.keys()].find((route) => trimmed.endsWith(route)) ?? MODELS_ROUTE.exec(trimmed)?.[0];
  if (meant) return { path: meant, isMisplaced: true };
  return path === undefined ? undefined : { path, isMisplaced: false };
}

/** Takes the requests that are meant for `/v1`, and says whether it did. */
export type Gateway = (request: IncomingMessage, response: ServerResponse) => boolean;

/** The gateway stands ahead of Express, whose routing and middleware cost about as much as the rest of a request. */
export function createGateway(core: Core, callers: Callers, uploads: Uploads, stop: GracefulStop): Gateway {
  const { catalogue, config } = core;
  const { publicUrl } = config.http;
  const roots = [...new Set([basePathOf(config.http), ''])];
  const usualAddresses = new Map([...ROUTES.keys()].map((route) => [`/v1${route}`, addressOf(`/v1${route}`, roots)]));

  function describeModels(method: string | undefined, path: string, caller: Caller): object {
    if (method === 'GET' && path === '/models') return listModels(catalogue, caller);
    if (method === 'GET' && path.startsWith('/models/'))
      return showModel(catalogue, caller, path.slice('/models/'.length));
    const routes = [...ROUTES.keys()].map((route) => `/v1${route}`).join(', ');
    throw new Refusal('not_found', `There is no such route. The gateway has GET /v1/models and POST ${routes}.`);
  }

  function wrongBase(): Refusal {
    const cure = `OpenAI’s SDK takes ${publicUrl}/v1, and Anthropic’s takes ${publicUrl}`;
    return new Refusal('not_found', `The base URL is wrong: the route must come right after a single /v1. ${cure}`);
  }

  async function serve(
    request: IncomingMessage,
    response: ServerResponse,
    { path, isMisplaced }: Address,
  ): Promise<void> {
    const clientFormat = request.method === 'POST' ? ROUTES.get(path) : undefined;
    let upload: Upload | undefined;
    let sender: AnswerSender | undefined;
    try {
      if (isMisplaced) throw wrongBase();
      if (stop.begun) throw stoppingRefusal();
      await endOfTurn();
      const caller = callers.identify(request, response);
      if (!clientFormat) return sendJson(response, JSON.stringify(describeModels(request.method, path, caller)));
      upload = uploads(caller, response);
      const incoming = await core.readRequest(clientFormat, await upload.json(), caller, hangUpSignal(response));
      if (path === COUNT_TOKENS) {
        return sendJson(response, JSON.stringify({ input_tokens: await core.countTokens(caller, incoming) }));
      }
      sender = new AnswerSender(core, response, clientFormat === CLIENT_FORMATS.messages ? MESSAGES_PING : undefined);
      await sender.send(caller, incoming);
    } catch (error) {
      const problem = problemOf(core, error, response);
      const vendor = CLIENT_FORMATS['anthropic-version' in request.headers ? 'messages' : 'chat-completions'];
      const { writeError } = clientFormat ?? vendor;
      const report = { status: statusOf(problem), ...errorJson(problem) };
      if (response.headersSent) return sender?.fail(writeError(report));
      // The request path has logged its own refusals.
      (sender ? setProblemHeaders : setProblemStatus)(core, response, problem);
      const wait = cutLongWait(response, problem.retryAt);
      if (wait) report.message += ` ${wait}`;
      if (!sentVerbatim(response, problem)) sendJson(response, JSON.stringify(writeError(report)));
    } finally {
      upload?.release();
    }
  }

  return (request, response) => {
    const { url = '' } = request;
    const address = usualAddresses.get(url) ?? addressOf(url, roots);
    if (!address) return false;
    pendingHeaders(response).set('Cache-Control', 'no-store').set('X-Content-Type-Options', 'nosniff');
    allowAnyOrigin(request, response);
    if (request.method === 'OPTIONS') {
      answerPreflight(request, response);
      return true;
    }
    serve(request, response, address).catch((err: unknown) => {
      core.log.error({ err, requestId: requestIdOf(response) }, 'A gateway request failed.');
      response.destroy();
    });
    return true;
  };
}
