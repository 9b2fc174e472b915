import type { Dispatcher } from 'undici';
import { asObject, type JsonObject } from '../common/json.js';
import type { Exchange } from './transport.js';

export interface SdkCall {
  /** Relative to the provider's address. Without a body the request is a GET. */
  path: string;
  body?: JsonObject | undefined;
  /** The headers that carry the key. */
  auth: Record<string, string>;
  exchange: Exchange;
}

/** Sends a request through an official SDK, and resolves when the reply's headers are in the exchange. */
export type Sdk = (call: SdkCall) => Promise<void>;

export interface SdkOptions {
  vendor: 'openai' | 'anthropic';
  baseUrl: string;
  agent: Dispatcher;
}

/** The SDKs add headers from the host's environment, even `Authorization`, so only these are taken from them. */
const SDK_HEADERS = ['accept', 'content-type', 'user-agent', 'anthropic-version'];

/** The largest delay that a timer takes. The SDKs' own time limit covers too little of a call to be of use. */
const NO_TIMEOUT = 2 ** 31 - 1;

/**
 * The SDK builds the request and never sees the key, which is added here. Nor does it see the reply:
 * it would drop some error bodies, and take a stream that was cut for one that is complete.
 */
function fetchThrough(agent: Dispatcher): typeof fetch {
  const nothing = new Response(null, { status: 204 });
  return async (url, init) => {
    // `fetchOptions` reach `fetch` as they were given, which its type cannot say.
    const { call, method = 'GET', headers: sdkHeaders, body } = init as RequestInit & { call: SdkCall };
    const offered = sdkHeaders instanceof Headers ? sdkHeaders : new Headers(sdkHeaders);
    const headers: Record<string, string> = {};
    for (const name of SDK_HEADERS) {
      const value = offered.get(name);
      if (value !== null) headers[name] = value;
    }
    await call.exchange.start(agent, {
      url: String(url),
      method,
      headers: Object.assign(headers, call.auth),
      body: typeof body === 'string' ? body : undefined,
    });
    return nothing;
  };
}

/** Loads the SDK too, which is large: a pool that never calls a vendor does not carry its code. */
export async function createSdk({ vendor, baseUrl, agent }: SdkOptions): Promise<Sdk> {
  const options = {
    apiKey: 'added-by-the-transport',
    baseURL: baseUrl,
    maxRetries: 0,
    timeout: NO_TIMEOUT,
    logLevel: 'off',
    fetch: fetchThrough(agent),
  } as const;
  const client =
    vendor === 'openai'
      ? new (await import('openai')).OpenAI({ ...options, organization: null, project: null })
      : new (await import('@anthropic-ai/sdk')).Anthropic({ ...options, authToken: null, openTelemetry: false });

  // Both SDKs put `*_CUSTOM_HEADERS` here, from where it would replace even the headers that we do take. No public
  // option turns that off.
  delete asObject(Reflect.get(client, '_options')).defaultHeaders;
  return async (call) => {
    const fetchOptions: object = { call };
    const reply = call.body
      ? client.post(call.path, { body: call.body, fetchOptions })
      : client.get(call.path, { fetchOptions });
    await reply.asResponse();
  };
}
