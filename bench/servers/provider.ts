// A provider that does next to no work, so that the gateway is what gets measured. It counts the tokens of each key.
import { createServer, type ServerResponse } from 'node:http';
import { ANSWER, CHUNKS, MODEL, PROMPT_TOKENS, PROMPTS, WORD } from '../workload.js';

const head = { id: 'chatcmpl-bench', created: 1_700_000_000, model: MODEL };
const usage = { prompt_tokens: PROMPT_TOKENS, completion_tokens: CHUNKS, total_tokens: PROMPT_TOKENS + CHUNKS };
const event = (fields: object) =>
  `data: ${JSON.stringify({ ...head, object: 'chat.completion.chunk', ...fields })}\n\n`;
const delta = (content: object, reason: string | null = null) =>
  event({ choices: [{ index: 0, delta: content, finish_reason: reason }] });

const WHOLE = JSON.stringify({
  ...head,
  object: 'chat.completion',
  choices: [{ index: 0, message: { role: 'assistant', content: ANSWER }, finish_reason: 'stop' }],
  usage,
});
const CHUNK = Buffer.from(delta({ content: WORD }));
const END = `${delta({}, 'stop')}${event({ choices: [], usage })}data: [DONE]\n\n`;
const TIMED_PAUSE_MS = 100;

const tokens = new Map<string, number>();
const held: ServerResponse[] = [];

function finish(response: ServerResponse, chunks: number): void {
  for (let sent = 0; sent < chunks; sent++) response.write(CHUNK);
  response.end(END);
}

function answer(response: ServerResponse, key: string, body: string): void {
  const { stream, messages } = JSON.parse(body);
  tokens.set(key, (tokens.get(key) ?? 0) + usage.total_tokens);
  if (!stream) return void response.writeHead(200, { 'content-type': 'application/json' }).end(WHOLE);
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  const prompt = messages.at(-1).content;
  if (prompt === PROMPTS.timed) {
    response.write(delta({ content: `written ${Date.now()} ` }));
    setTimeout(finish, TIMED_PAUSE_MS, response, CHUNKS - 1);
  } else if (prompt === PROMPTS.held) {
    response.write(CHUNK);
    held.push(response);
  } else {
    finish(response, CHUNKS);
  }
}

createServer({ keepAliveTimeout: 600_000 }, (request, response) => {
  if (request.url === '/tokens') return response.end(JSON.stringify(Object.fromEntries(tokens)));
  if (request.url === '/release') for (const waiting of held.splice(0)) finish(waiting, CHUNKS - 1);
  if (request.method === 'GET') return response.end('{"data":[]}');
  const chunks: Buffer[] = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', () =>
    answer(response, request.headers.authorization?.slice(7) ?? '', Buffer.concat(chunks).toString()),
  );
}).listen({ port: Number(process.argv[2]), host: '127.0.0.1', backlog: 4096 });
