import type { ServerResponse } from 'node:http';

/** The second keeps nginx from holding the events back. */
export const EVENT_STREAM_HEADERS = { 'Content-Type': 'text/event-stream; charset=utf-8', 'X-Accel-Buffering': 'no' };

/** Returns a promise while the caller is behind. One that reads nothing for `patienceMs` is cut off. */
export function writePatiently(response: ServerResponse, text: string, patienceMs: number): Promise<void> | void {
  if (response.destroyed || response.write(text)) return;
  return new Promise((resolve) => {
    const timer = setTimeout(() => response.destroy(), patienceMs);
    const resume = (): void => {
      clearTimeout(timer);
      response.off('drain', resume).off('close', resume);
      resolve();
    };
    response.on('drain', resume).on('close', resume);
  });
}

export function hangUpSignal(response: ServerResponse): AbortSignal {
  if (response.destroyed) return AbortSignal.abort();
  const controller = new AbortController();
  response.once('close', () => response.writableEnded || controller.abort());
  return controller.signal;
}
