import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';

export const MASTER_KEY_BYTES = 32;

const CIPHER = 'aes-256-gcm';
const VERSION = 'v1.';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export interface Vault {
  /** Encrypts `plain`. The result opens only with the same `context`, such as the id of its row. */
  seal(plain: string, context: string): string;
  /** Throws if the text was changed, or sealed with another context or master key. */
  open(sealed: string, context: string): string;
  /** Equal for equal texts, and useless without the master key. */
  fingerprint(text: string): string;
  /** Identifies the master key without revealing it. */
  readonly checkValue: string;
}

export function createVault(masterKey: Buffer): Vault {
  if (masterKey.length !== MASTER_KEY_BYTES) throw new RangeError(`A master key has ${MASTER_KEY_BYTES} bytes.`);
  const sealingKey = subkey(masterKey, 'seal');
  const fingerprintKey = subkey(masterKey, 'fingerprint');

  return {
    seal(plain, context) {
      const nonce = randomBytes(NONCE_BYTES);
      const cipher = createCipheriv(CIPHER, sealingKey, nonce).setAAD(Buffer.from(context));
      const bytes = Buffer.concat([nonce, cipher.update(plain, 'utf8'), cipher.final(), cipher.getAuthTag()]);
      return VERSION + bytes.toString('base64url');
    },

    open(sealed, context) {
      if (!sealed.startsWith(VERSION)) throw new Error('The sealed text is in an unknown format.');
      const bytes = Buffer.from(sealed.slice(VERSION.length), 'base64url');
      try {
        const nonce = bytes.subarray(0, NONCE_BYTES);
        const rest = bytes.subarray(NONCE_BYTES);
        const decipher = createDecipheriv(CIPHER, sealingKey, nonce, { authTagLength: TAG_BYTES });
        decipher.setAAD(Buffer.from(context)).setAuthTag(rest.subarray(-TAG_BYTES));
        return Buffer.concat([decipher.update(rest.subarray(0, -TAG_BYTES)), decipher.final()]).toString('utf8');
      } catch (cause) {
        throw new Error('The sealed text is damaged, or belongs to another row or master key.', { cause });
      }
    },

    fingerprint: (text) => createHmac('sha256', fingerprintKey).update(text).digest('hex'),
    checkValue: subkey(masterKey, 'check').toString('hex'),
  };
}

function subkey(masterKey: Buffer, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', masterKey, '', `keypool/v1/${purpose}`, 32));
}
