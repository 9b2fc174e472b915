// Loaded ahead of Portkey's gateway.
import { Server } from 'node:net';

// It has no setting for its address, and would listen on every interface.
const { listen } = Server.prototype;
Server.prototype.listen = function listenOnLoopback(port, ...rest) {
  const callback = rest.find((argument) => typeof argument === 'function');
  return listen.call(this, { port: Number(port?.port ?? port), host: '127.0.0.1', backlog: 4096 }, callback);
};

// It adds headers to a streamed reply, which Node's `fetch` does not allow, so every stream would fail.
const { fetch } = globalThis;
globalThis.fetch = async (...request) => {
  const reply = await fetch(...request);
  return reply.headers.get('content-type') === 'text/event-stream' ? new Response(reply.body, reply) : reply;
};
