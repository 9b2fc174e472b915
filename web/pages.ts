import type { Request, Response } from 'express';
import type { HttpConfig } from '../src/config/types.js';
import type { Core } from '../src/dispatch/core.js';
import { wordsFor } from '../src/wording/index.js';
import type { Html } from './templates/html.js';
import type { View } from './templates/layout.js';

/** The path of the public URL: empty, or like `/keypool`. */
export function basePathOf({ publicUrl }: HttpConfig): string {
  return new URL(publicUrl).pathname.replace(/\/$/, '');
}

export function viewFor({ config }: Core, request: Request): View {
  return { words: wordsFor(request.acceptsLanguages()[0]), basePath: basePathOf(config.http) };
}

export function sendPage(response: Response, page: Html): void {
  response.type('html').send(page.markup);
}
