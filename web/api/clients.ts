import { Router } from 'express';
import type { Core } from '../../src/dispatch/core.js';

export function clientRoutes(_core: Core): Router {
  return Router();
}
