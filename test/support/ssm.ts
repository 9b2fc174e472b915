import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export interface SsmParameter {
  value: string;
  type?: 'SecureString' | 'String';
}

export interface SsmStandIn {
  url: string;
  /** The variables that point the AWS SDK here, and nowhere else. */
  env: Record<string, string>;
  parameters: Map<string, SsmParameter>;
  requests: { name: string; withDecryption: boolean; authorization: string }[];
  /** While set, every call gets this AWS error, such as `AccessDeniedException`, or with `hang` no answer. */
  failure: string | undefined;
  stop(): Promise<void>;
}

/** Parameter Store's `GetParameter` on loopback. */
export async function startSsm(parameters: Record<string, SsmParameter> = {}): Promise<SsmStandIn> {
  const server = createServer(async (request, response) => {
    const send = (status: number, body: object) =>
      response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(body));
    const refuse = (type: string) => send(400, { __type: type, message: 'The stand-in refused the call.' });

    if (request.headers['x-amz-target'] !== 'AmazonSSM.GetParameter') return refuse('UnknownOperationException');
    const { Name, WithDecryption = false } = (await json(request)) as { Name: string; WithDecryption?: boolean };
    const authorization = request.headers.authorization ?? '';
    ssm.requests.push({ name: Name, withDecryption: WithDecryption, authorization });

    if (ssm.failure === 'hang') return;
    if (ssm.failure) return refuse(ssm.failure);
    if (!authorization.startsWith('AWS4-HMAC-SHA256 ')) return refuse('MissingAuthenticationTokenException');
    const parameter = ssm.parameters.get(Name);
    if (!parameter) return refuse('ParameterNotFound');
    const { value, type = 'SecureString' } = parameter;
    const Value = type === 'SecureString' && !WithDecryption ? 'still-encrypted' : value;
    return send(200, { Parameter: { Name, Type: type, Value, Version: 1 } });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const ssm: SsmStandIn = {
    url,
    env: {
      AWS_ENDPOINT_URL_SSM: url,
      AWS_REGION: 'eu-west-1',
      AWS_ACCESS_KEY_ID: 'FAKEACCESSKEY',
      AWS_SECRET_ACCESS_KEY: 'fake-secret',
      AWS_EC2_METADATA_DISABLED: 'true',
      // A developer's own profile would outrank the keys above.
      AWS_PROFILE: '',
      AWS_CONFIG_FILE: '/dev/null',
      AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
    },
    parameters: new Map(Object.entries(parameters)),
    requests: [],
    failure: undefined,
    async stop() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return ssm;
}
