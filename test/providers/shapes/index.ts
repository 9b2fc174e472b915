import * as openaiStyle from './openai-style.js';
import * as ownStyle from './own-style.js';

const { compatible, responses, ...presets } = openaiStyle;

/** Each preset's ways to fail. */
export const SHAPES = {
  ...presets,
  ...ownStyle,
  'openai-compatible': compatible,
  'openai-responses': responses,
  'anthropic-compatible': ownStyle.anthropic.slice(0, 3),
};
