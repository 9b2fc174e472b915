import type { IncomingMessage, RequestListener } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { ApiError, found, Violation } from './errors.js';
import type { Upload } from './model.js';
import { type Answer, RateLimits, tooManyRequests } from './rate-limits.js';
import type { Fault, World } from './world.js';

export interface Call {
  /** The parts of the path that the route captures. */
  params: string[];
  query: URLSearchParams;
  /** Trusted to have its route's shape: discord.js built it, and a wrong one is recorded as a violation. */
  json<T>(): T;
  files: Upload[];
}

/** A method, a path with `*` for each captured part, and a handler. A handler that returns nothing answers 204. */
export type Route = [method: string, path: string, handle: (call: Call) => unknown];

const REQUEST_BYTES = 25 * 1024 * 1024;

export function restListener(world: World, routes: Route[]): RequestListener {
  const rateLimits = new RateLimits(world);
  const table = routes.map(([method, path, handle]) => ({
    pattern: new RegExp(`^${method} ${path.replaceAll('*', '([^/]+)')}$`),
    handle,
  }));

  function route(line: string, call: Omit<Call, 'params'>): Answer {
    for (const { pattern, handle } of table) {
      const match = pattern.exec(line);
      if (!match) continue;
      const body = handle({ ...call, params: match.slice(1) });
      return { status: body === undefined ? 204 : 200, body };
    }
    throw new Violation(404, 0, 'The stand-in has no such route');
  }

  async function serve(request: IncomingMessage, method: string, path: string, url: URL): Promise<Answer> {
    if (path.startsWith('/attachments/')) {
      const file = found(world.attachments.get(path.split('/')[2] ?? ''), 0, 'Attachment');
      return {
        status: 200,
        body: file.data,
        headers: { 'Content-Type': file.contentType ?? 'application/octet-stream' },
      };
    }
    const call = { ...(await readBody(request)), query: url.searchParams };
    const needsToken = !/^\/(interactions|webhooks)\//.test(path);
    if (needsToken && request.headers.authorization !== `Bot ${world.options.token}`) {
      throw new ApiError(401, 0, '401: Unauthorized');
    }
    const fault = takeFault(world.faults, method, path);
    await fault?.until;
    if (fault?.afterServing) route(`${method} ${path}`, call);
    if (fault?.status === 429) return tooManyRequests(fault.retryAfterMs ?? 1000, 'shared');
    if (fault?.status) throw new ApiError(fault.status, fault.code ?? 0, 'Injected fault');

    const counted = rateLimits.take(method, path);
    return counted.status === 429 ? counted : { ...route(`${method} ${path}`, call), headers: counted.headers };
  }

  return async (request, response) => {
    const url = new URL(request.url ?? '/', world.origin);
    const method = request.method ?? 'GET';
    const path = decodeURIComponent(url.pathname.replace(/^\/api\/v10/, ''));
    const { status, body, headers } = await serve(request, method, path, url).catch((error: unknown): Answer => {
      const known = error instanceof ApiError ? error : new Violation(400, 50035, String(error));
      if (known instanceof Violation && request.complete) world.violations.push(`${method} ${path}: ${known.message}`);
      return { status: known.status, body: { code: known.code, message: known.message } };
    });
    world.requests.push({ method, path, status, at: Date.now() });
    response.writeHead(status, { ...(body !== undefined && { 'Content-Type': 'application/json' }), ...headers });
    response.end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
  };
}

function takeFault(faults: Fault[], method: string, path: string): Fault | undefined {
  const fault = faults.find((one) => one.times !== 0 && (one.method ?? method) === method && one.path.test(path));
  if (fault) fault.times = (fault.times ?? 1) - 1;
  return fault;
}

async function readBody(request: IncomingMessage): Promise<Pick<Call, 'json' | 'files'>> {
  const bytes = await buffer(request);
  if (bytes.length > REQUEST_BYTES) throw new Violation(413, 40005, 'Request entity too large');
  const type = request.headers['content-type'] ?? '';
  if (!type.startsWith('multipart/')) return { json: () => JSON.parse(bytes.toString()), files: [] };

  const form = await new Response(bytes, { headers: { 'content-type': type } }).formData();
  const files: Upload[] = [];
  for (const [, part] of form) {
    if (typeof part === 'string') continue;
    files.push({ name: part.name, contentType: part.type, data: Buffer.from(await part.arrayBuffer()) });
  }
  return { json: () => JSON.parse(String(form.get('payload_json'))), files };
}
