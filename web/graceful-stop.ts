import type { Server, ServerResponse } from 'node:http';
import { SECOND } from '../src/common/clock.js';

/** How long a caller who is still sending its request, or not reading a finished answer, can delay the stop. */
const PATIENCE_MS = 5 * SECOND;

/** `server.close` alone would wait for connections that never send a request, and for those kept alive later. */
export function gracefulStop(server: Server): () => Promise<void> {
  const open = new Set<ServerResponse>();
  let stopped: Promise<void> | undefined;

  server.on('request', (request, response) => {
    const { socket } = request;
    open.add(response);
    response.once('close', () => {
      open.delete(response);
      if (!stopped) return;
      socket.end();
      if (open.size === 0) server.closeAllConnections();
    });
  });

  function dropStragglers(): void {
    for (const response of open) if (!response.req.complete || response.writableEnded) response.destroy();
  }

  async function stop(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    for (const response of open) if (!response.headersSent) response.setHeader('Connection', 'close');
    if (open.size === 0) server.closeAllConnections();
    const timer = setInterval(dropStragglers, PATIENCE_MS);
    await closed;
    clearInterval(timer);
  }

  return () => (stopped ??= stop());
}
