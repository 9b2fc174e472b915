import type { ServerResponse } from 'node:http';
import type { JsonObject } from '../../src/common/json.js';
import type { Core } from '../../src/core/core.js';
import type { Caller } from '../../src/limits/gate.js';
import type { Incoming, ReplyWriter } from '../../src/protocols/incoming.js';
import { setOutputLimitHeader } from '../http/output-limit.js';
import { pendingHeaders } from '../http/reply-headers.js';
import { EVENT_STREAM_HEADERS, hangUpSignal, KeepAlive, writePatiently } from '../http/streaming.js';
import { setDroppedHeader } from './dropped.js';

export function sendJson(response: ServerResponse, json: string): void {
  pendingHeaders(response).set('Content-Type', 'application/json');
  response.end(json);
}

/** Relays one request, and writes its answer. */
export class AnswerSender {
  private readonly core: Core;
  private readonly response: ServerResponse;
  private readonly keepAlive: KeepAlive;
  private writer: ReplyWriter | undefined;
  private newWriter: (() => ReplyWriter) | undefined;

  /** `ping` is the format's own keep-alive, if it has one. */
  constructor(core: Core, response: ServerResponse, ping: string | undefined) {
    this.core = core;
    this.response = response;
    this.keepAlive = new KeepAlive(response, ping);
  }

  async send(caller: Caller, incoming: Incoming): Promise<void> {
    const { core, response, keepAlive } = this;
    const relaying = core.relay({
      caller,
      incoming,
      signal: hangUpSignal(response),
      onCall: (call, dropped, newWriter) => {
        setDroppedHeader(response, dropped);
        setOutputLimitHeader(response, call);
        this.newWriter = newWriter;
        if (incoming.stream) keepAlive.start();
      },
      send: (events, writer) => {
        this.writer = writer;
        this.beginStream();
        keepAlive.noteOutput();
        return writePatiently(response, events, core.config.pool.idleTimeoutMs);
      },
    });
    const end = await relaying.finally(() => keepAlive.stop());
    if (end === undefined) return void response.destroy();
    if (!incoming.stream) return sendJson(response, end);
    this.beginStream();
    response.end(end);
  }

  /** Ends a stream that has begun. */
  fail(error: JsonObject): void {
    this.response.end((this.writer ?? this.newWriter?.())?.fail(error));
  }

  /** The headers wait for the first output or keep-alive, so that an earlier error is a real HTTP error. */
  private beginStream(): void {
    if (!this.response.headersSent) this.response.writeHead(200, EVENT_STREAM_HEADERS);
  }
}
