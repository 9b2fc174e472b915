import type { Preset } from '../preset.js';
import { anthropic } from './anthropic.js';
import { openai } from './openai.js';

/** By the `type` that the configuration gives. */
export const PRESETS: ReadonlyMap<string, Preset> = new Map(Object.entries({ openai, anthropic }));
