import type { Response } from 'express';

/** JSON has no raw line break, so the data is always one line. */
function eventOf(response: Response, name: string, data: object): string {
  if (!response.headersSent) {
    // The second header keeps nginx from holding the events back.
    response.writeHead(200, { 'Content-Type': 'text/event-stream; charset=utf-8', 'X-Accel-Buffering': 'no' });
  }
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}

/** Returns a promise while the caller is behind. One that reads nothing for `patienceMs` is cut off. */
export function sendEvent(response: Response, name: string, data: object, patienceMs: number): Promise<void> | void {
  if (response.destroyed || response.write(eventOf(response, name, data))) return;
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

export function endWithEvent(response: Response, name: string, data: object): void {
  response.end(eventOf(response, name, data));
}
