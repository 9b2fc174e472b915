// Passes bytes through and does nothing else: the limit for any gateway on Node.
import { createServer } from 'node:http';
import { Pool } from 'undici';

const [port, upstream] = process.argv.slice(2);
const pool = new Pool(upstream);

createServer((request, response) => {
  const chunks: Buffer[] = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () => {
    const { url: path = '/', method = 'GET' } = request;
    pool.dispatch(
      { path, method, body: Buffer.concat(chunks), headers: { authorization: request.headers.authorization } },
      {
        onRequestStart() {},
        onResponseStart: (_, status, headers) =>
          response.writeHead(status, { 'content-type': headers['content-type'] ?? '' }),
        onResponseData: (_, chunk) => response.write(chunk),
        onResponseEnd: () => response.end(),
        onResponseError: () => response.destroy(),
      },
    );
  });
}).listen({ port: Number(port), host: '127.0.0.1', backlog: 4096 });
