import type { Anthropic } from '@anthropic-ai/sdk';
import type { OpenAI } from 'openai';
import type { Dispatcher } from 'undici';
import type { JsonObject } from '../common/json.js';
import type { Exchange, HttpRequest } from './transport.js';

export interface SdkCall {
  /** Relative to the provider's address. Without a body the request is a GET. */
  path: string;
  body?: JsonObject | undefined;
  /** The headers that carry the key. */
  auth: Record<string, string>;
  exchange: Exchange;
}

/** Sends a request to the address and with the headers of an official SDK, and resolves when the reply's headers are in the exchange. */
export type Sdk = (call: SdkCall) => Promise<void>;

export interface SdkOptions {
  vendor: 'openai' | 'anthropic';
  baseUrl: string;
  agent: Dispatcher;
}

/** What an SDK says of a route. It is the same for every call, and asking anew costs a tenth of the throughput. */
type Endpoint = Pick<HttpRequest, 'origin' | 'path' | 'headers'>;

/** The SDKs' other headers describe this machine, or retries and time limits that we do not use. */
const SDK_HEADERS = ['accept', 'content-type', 'user-agent', 'anthropic-version'];

/**
 * The SDKs' constructors take headers, accounts and addresses from the environment, and no option turns all of that
 * off. Those belong to the host, not to a donor's call. Nothing else can run while `create` does.
 */
function withEmptyEnvironment<Client>(create: () => Client): Client {
  const { env } = process;
  process.env = {};
  try {
    return create();
  } finally {
    process.env = env;
  }
}

/** An SDK is loaded on first use, since it is large and a pool may never call its vendor. */
async function createClient({ vendor, baseUrl }: SdkOptions): Promise<OpenAI | Anthropic> {
  const options = { apiKey: 'added-by-the-transport', baseURL: baseUrl, logLevel: 'off' } as const;
  if (vendor === 'openai') {
    const { OpenAI } = await import('openai');
    return withEmptyEnvironment(() => new OpenAI(options));
  }
  const { Anthropic } = await import('@anthropic-ai/sdk');
  return withEmptyEnvironment(() => new Anthropic({ ...options, openTelemetry: false }));
}

async function endpointOf(client: OpenAI | Anthropic, method: 'get' | 'post', path: string): Promise<Endpoint> {
  const { req, url } = await client.buildRequest({ method, path, ...(method === 'post' && { body: {} }) });
  // Without this header a server may compress its reply, which we would take for a broken one.
  const headers: Record<string, string> = { 'accept-encoding': 'identity' };
  for (const name of SDK_HEADERS) {
    const value = req.headers.get(name);
    if (value !== null) headers[name] = value;
  }
  const { origin, pathname, search } = new URL(url);
  return { origin, path: pathname + search, headers };
}

/**
 * The SDK never sees the key, which is added here. Nor does it see the reply: it would drop some error bodies, and
 * take a stream that was cut for one that is complete.
 */
export async function createSdk(options: SdkOptions): Promise<Sdk> {
  const client = await createClient(options);
  const endpoints = { get: new Map<string, Endpoint>(), post: new Map<string, Endpoint>() };
  return async ({ path, body, auth, exchange }) => {
    const method = body ? 'post' : 'get';
    const endpoint = endpoints[method].get(path) ?? (await endpointOf(client, method, path));
    endpoints[method].set(path, endpoint);
    // Returned, not awaited, so that the body's text is not kept for the length of the call.
    return exchange.start(options.agent, {
      origin: endpoint.origin,
      path: endpoint.path,
      method: body ? 'POST' : 'GET',
      headers: Object.assign({}, endpoint.headers, auth),
      body: body ? JSON.stringify(body) : null,
    });
  };
}
