import { z } from 'zod';
import { discordId, optional, section } from '../fields.js';

const ids = optional(z.array(discordId, 'must be a list of Discord ids, in square brackets.'));
const lists = section({ allow: ids, block: ids }).transform(({ allow = [], block = [] }) => ({ allow, block }));

export const access = section({ users: lists, roles: lists, channels: lists });
