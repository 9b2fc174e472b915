import { expect, test } from 'vitest';
import { OPERATOR_ID } from '../../src/pool/keys/keyless.js';
import { sandboxWithKey } from './sandbox.js';

test('login prints nothing but a link with a moderator’s rights', async () => {
  const { box, pool } = await sandboxWithKey();
  const { code, stdout, stderr } = await box.run(['login']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const [, secret] = new RegExp(`^${box.url}/login/([\\w-]{43})\n$`).exec(stdout);
  expect(await pool.core.signIns.openLink(secret)).toMatchObject({ actor: { id: OPERATOR_ID, moderator: true } });
});
