import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { SECOND } from '../common/clock.js';
import { SetupError } from '../common/errors.js';
import { packageRoot } from '../common/package.js';
import type { SsmReply } from './ssm-worker.js';

export interface SecureStringOptions {
  parameter: string;
  /** The variable that names it. */
  setting?: string;
  awsVariables?: Record<string, string>;
  timeoutMs?: number;
}

/** May pass by itself, or be mended in AWS, so a later start is worth trying. */
export class SsmError extends SetupError {}

const CURES: Record<string, string> = {
  ParameterNotFound: 'it does not exist in this AWS account and region; create it, or correct its name or AWS_REGION',
  CredentialsProviderError: 'no AWS credentials were found; give the instance a role, or set AWS_PROFILE',
  AccessDeniedException: 'access was denied; allow ssm:GetParameter on it and kms:Decrypt on its KMS key',
};

export async function readSecureString(options: SecureStringOptions): Promise<string> {
  const reply = await askSsm(options);
  if (!reply.found) throw failure(options, reasonFor(reply.errorName, reply.message));
  if (reply.type !== 'SecureString') throw failure(options, 'it is stored unencrypted, and must be a SecureString');
  return reply.value;
}

/**
 * The SDK runs in a thread because it reads its settings from `process.env` alone: a thread has its own, so the
 * variables of `.env` apply too. Ending the thread also ends every retry and frees the SDK's memory.
 */
async function askSsm(options: SecureStringOptions): Promise<SsmReply> {
  const { parameter, awsVariables, timeoutMs = 20 * SECOND } = options;
  // The SDK takes an empty variable for a value.
  const variables = Object.entries({ ...process.env, ...awsVariables }).filter(([, value]) => value);
  const worker = new Worker(join(packageRoot, 'dist/src/vault/ssm-worker.js'), {
    workerData: parameter,
    env: Object.fromEntries(variables),
    execArgv: ['--no-warnings'],
  });
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const [reply] = await once(worker, 'message', { signal });
    return reply;
  } catch (error) {
    if (signal.aborted) throw failure(options, `AWS did not answer within ${timeoutMs / SECOND} seconds`);
    throw error;
  } finally {
    await worker.terminate();
  }
}

function reasonFor(errorName: string, message: string): string {
  if (message === 'Region is missing') return 'no AWS region is set; set AWS_REGION';
  const firstLine = (message.split('\n')[0] ?? '').replace(/\.$/, '');
  // A parser's message quotes the body that it could not read, which may hold the master key.
  if (errorName === 'SyntaxError') return 'the answer did not come from SSM';
  return CURES[errorName] ?? `AWS reported "${errorName}: ${firstLine}"`;
}

function failure({ setting = 'KEYPOOL_MASTER_KEY_SSM_PARAMETER' }: SecureStringOptions, reason: string): SsmError {
  return new SsmError(`Cannot use the parameter in ${setting}: ${reason}.`);
}
