import { type Html, html } from './html.js';

/** Strokes on a grid of 24 by 24. */
const PATHS = {
  key: 'M11 12a4 4 0 1 1-8 0 4 4 0 0 1 8 0h10v4m-4-4v3',
  gauge: 'M4.5 18a9 9 0 1 1 15 0M12 14l4-5',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3m-4 4v1.5',
  sliders: 'M4 8h16M4 16h16M9 5v6m6 2v6',
  person: 'M15.5 8.5a3.5 3.5 0 1 1-7 0 3.5 3.5 0 0 1 7 0M5 20a7 5 0 0 1 14 0',
  globe: 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0H3m9-9c-5 5-5 13 0 18 5-5 5-13 0-18',
  check: 'M5 12.5l5 5L19 7',
  clock: 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0M12 7.5V12l3 2',
  alert: 'M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0M12 7.5V13m0 3.4v.1',
};

export type IconName = keyof typeof PATHS;

export function icon(name: IconName): Html {
  return html`<svg class="icon" viewBox="0 0 24 24" width="20" height="20" aria-hidden="true"><path d="${PATHS[name]}"/></svg>`;
}
