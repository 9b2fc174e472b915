import { z } from 'zod';
import { discordId, optional, section } from '../fields.js';

/** Without brackets, one id or several with commas are a list too, which lets a variable hold it. */
const ids = optional(
  z.preprocess(
    (value) => (typeof value === 'string' ? value.trim().split(/[\s,]+/) : value),
    z.array(discordId, 'must be a Discord id, or a list of them in square brackets.'),
  ),
);
const lists = section({ allow: ids, block: ids }).transform(({ allow = [], block = [] }) => ({ allow, block }));

export const access = section({ users: lists, roles: lists, channels: lists });
