import { parentPort, workerData } from 'node:worker_threads';
import { GetParameterCommand, SSMClient } from '@aws-sdk/client-ssm';

export type SsmReply =
  { found: true; type: string | undefined; value: string } | { found: false; errorName: string; message: string };

async function getParameter(name: string): Promise<SsmReply> {
  try {
    const { Parameter } = await new SSMClient().send(new GetParameterCommand({ Name: name, WithDecryption: true }));
    return { found: true, type: Parameter?.Type, value: Parameter?.Value ?? '' };
  } catch (error) {
    const { name: errorName, message } = error instanceof Error ? error : new Error(String(error));
    return { found: false, errorName, message };
  }
}

parentPort?.postMessage(await getParameter(workerData));
