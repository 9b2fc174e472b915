import type { Words } from '../../src/wording/index.js';
import { type Html, html } from './html.js';
import { icon } from './icons.js';

/** What every page needs to know of its request. */
export interface View {
  words: Words;
  /** Goes before each of our own addresses. */
  basePath: string;
}

export function layout({ words: { form }, basePath }: View, title: string, content: Html): Html {
  return html`<!doctype html>
<html lang="${form.languageTag}">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="color-scheme" content="light dark">
  <title>${title} · Keypool</title>
  <link rel="icon" href="${basePath}/static/icon.svg" type="image/svg+xml">
  <link rel="stylesheet" href="${basePath}/static/base.css">
  <link rel="stylesheet" href="${basePath}/static/forms.css">
  <link rel="stylesheet" href="${basePath}/static/pages.css">
  <link rel="stylesheet" href="${basePath}/static/models.css">
</head>
<body>
  <header class="masthead">
    <span class="brand"><span class="brand-mark">${icon('key')}</span>Keypool</span>
    <span class="tagline">${form.tagline}</span>
  </header>
  <main>${content}</main>
  <footer>${form.footer}</footer>
</body>
</html>`;
}
