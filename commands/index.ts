import type { Commands } from '../src/discord/command.js';
import { ask } from './ask.js';
import { client } from './client/index.js';
import { key } from './key/index.js';
import { pool } from './pool/index.js';

export const commands: Commands = [ask, client, key, pool];
