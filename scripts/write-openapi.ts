import { writeFileSync } from 'node:fs';
import { openApiDocument } from '../web/openapi/document.js';

writeFileSync(new URL('../docs/openapi.json', import.meta.url), JSON.stringify(openApiDocument(), null, 2));
