import { expect, onTestFinished, test, vi } from 'vitest';
import { Gate, overloaded } from '../support/providers/index.js';
import { errorOf, openSite } from './site.js';

/** The clock stands still until `wait` moves it, so that figures are exact. */
async function openLimited(limits) {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const site = await openSite();
  await site.pool.addKey();
  const client = await site.newClient(limits);
  return {
    ...site,
    wait: (seconds) => vi.setSystemTime(Date.now() + seconds * 1000),
    ask: (more = {}) => client.post('/api/llm/generate', { prompt: 'Hi', max_tokens: 20, ...more }),
    usage: async () => (await site.clients('GET', `/${client.id}/usage`)).json(),
  };
}

const limitsOf = ({ headers }) =>
  ['limit-rpm', 'remaining-rpm', 'limit-tpm', 'remaining-tpm'].map((name) => headers.get(`x-ratelimit-${name}`));

test('a parallel burst gets three minutes’ worth, and the rest are told how long to wait', async () => {
  const { ask, wait, api } = await openLimited({ rpm: 2, tpm: null });
  const responses = await Promise.all(Array.from({ length: 20 }, () => ask()));
  const refused = responses.filter(({ status }) => status !== 200);
  expect(refused).toHaveLength(14);
  expect(await errorOf(refused[0])).toMatchObject({ status: 429, code: 'rate_limited' });
  expect(limitsOf(refused[0])).toEqual(['2', '0', null, null]);
  expect(refused[0].headers.get('retry-after')).toBe('30');
  wait(29);
  expect((await ask()).status).toBe(429);
  wait(1);
  expect((await ask()).status).toBe(200);
  expect(limitsOf(await api('generate', { prompt: 'Hi' }))).toEqual([null, null, null, null]);
});

test('the estimate is corrected by the real usage, of a stream too', async () => {
  const { ask, usage, provider } = await openLimited({});
  expect(limitsOf(await ask())).toEqual(['50', '149', '50000', String(150_000 - provider.tokens().total)]);
  const streamed = await ask({ stream: true });
  await streamed.text();
  const used = provider.tokens().total;
  expect(limitsOf(streamed).slice(0, 3)).toEqual(['50', '148', '50000']);
  expect(await usage()).toEqual({
    rpm: { limit: 50, used: 2, remaining: 148 },
    tpm: { limit: 50_000, used, remaining: 150_000 - used },
  });
});

test('a running request counts by its estimate, and a refused one takes nothing', async () => {
  const { ask, usage, provider } = await openLimited({ tpm: 100 });
  const gate = new Gate();
  provider.next({ gate });
  const running = ask({ max_tokens: 200 });
  await gate.reached();
  expect((await errorOf(await ask({ max_tokens: 200 }))).message).toContain('100 tokens a minute');
  expect(await usage()).toMatchObject({ rpm: { used: 1 }, tpm: { used: 250 } });
  gate.release();
  await running;
  expect((await ask({ max_tokens: 200 })).status).toBe(200);
});

test('a request larger than the bucket passes when it is full, and its debt is carried', async () => {
  const { ask, wait, provider } = await openLimited({ tpm: 60 });
  const large = { prompt: ' word'.repeat(500) };
  expect((await ask(large)).status).toBe(200);
  // One token a second.
  const debt = provider.tokens().total;
  expect((await ask(large)).headers.get('retry-after')).toBe(String(debt));
  wait(181);
  expect((await ask()).status).toBe(429);
  wait(debt - 181);
  expect((await ask(large)).status).toBe(200);
});

test('a provider’s failure costs the request and no tokens', async () => {
  const { ask, usage, provider } = await openLimited({});
  provider.always({ raw: overloaded('openai') });
  expect((await ask()).status).toBe(502);
  expect(await usage()).toMatchObject({ rpm: { used: 1 }, tpm: { used: 0 } });
});
