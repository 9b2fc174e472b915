import type { Response } from 'express';
import { EVENT_STREAM_HEADERS, writePatiently } from '../http/streaming.js';

/** JSON has no raw line break, so the data is always one line. */
function eventOf(response: Response, name: string, data: object): string {
  if (!response.headersSent) response.writeHead(200, EVENT_STREAM_HEADERS);
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}

export function sendEvent(response: Response, name: string, data: object, patienceMs: number): Promise<void> | void {
  return writePatiently(response, eventOf(response, name, data), patienceMs);
}

export function endWithEvent(response: Response, name: string, data: object): void {
  response.end(eventOf(response, name, data));
}
