import { expect, test } from 'vitest';
import { AnswerItems } from '../../src/dispatch/reading/answer-items.js';
import { SealedCache } from '../../src/dispatch/reading/sealed-cache.js';
import { LOCKED, pdfOf } from '../media/samples.js';
import { DEFAULT_ANSWER } from '../support/providers/index.js';
import { FORMATS, openSdkSite } from './sdk-site.js';

const user = { role: 'user', content: 'Hello?' };
const urlOf = (bytes) => `data:application/pdf;base64,${bytes.toString('base64')}`;
const filed = (bytes) => [{ role: 'user', content: [{ type: 'file', file: { file_data: urlOf(bytes) } }] }];

test('a PDF reaches every target as its text, from a message or a tool result', async () => {
  const { openai, anthropic, sent } = await openSdkSite();
  const pdf = pdfOf(['Minutes of May']);
  const source = { type: 'base64', media_type: 'application/pdf', data: pdf.toString('base64') };
  const askers = [
    (model) => openai.chat.completions.create({ model, messages: filed(pdf) }),
    (model) =>
      openai.responses.create({
        model,
        input: [
          user,
          { type: 'function_call', call_id: 'a', name: 'read', arguments: '{}' },
          { type: 'function_call_output', call_id: 'a', output: [{ type: 'input_file', file_data: urlOf(pdf) }] },
        ],
      }),
    (model) =>
      anthropic.messages.create({
        model,
        max_tokens: 50,
        messages: [
          user,
          { role: 'assistant', content: [{ type: 'tool_use', id: 'a', name: 'read', input: {} }] },
          {
            role: 'user',
            content: [{ type: 'tool_result', tool_use_id: 'a', content: [{ type: 'document', source }] }],
          },
        ],
      }),
  ];
  for (const ask of askers) {
    for (const model of FORMATS) {
      await ask(model);
      expect(JSON.stringify(sent())).toContain('[Page 1]\\nMinutes of May');
      expect(JSON.stringify(sent())).not.toContain(source.data);
    }
  }
});

test('a PDF that cannot be read becomes a sentence, a text file its text, and any other file a 400', async () => {
  const { openai, sent } = await openSdkSite();
  const ask = (bytes) => openai.chat.completions.create({ model: 'chat', messages: filed(bytes) });
  for (const [bytes, words] of [
    [pdfOf(['']), 'has no text'],
    [pdfOf(['Secret'], { trailer: LOCKED }), 'needs a password'],
    [Buffer.alloc(0), 'is damaged'],
    [Buffer.alloc(9), 'is damaged'],
    [Buffer.from('\ufeffa,b\r\n1,2'), ':\na,b\r\n1,2'],
  ]) {
    await ask(bytes);
    expect(sent().messages[0].content[0].text).toContain(words);
  }
  const zip = { type: 'file', file: { filename: 'a.zip', file_data: btoa('PK\x03\x04\0') } };
  await expect(
    openai.chat.completions.create({ model: 'chat', messages: [{ role: 'user', content: [zip] }] }),
  ).rejects.toMatchObject({ status: 400, param: 'messages' });
});

test.each(FORMATS)('the AI SDK refers to items from %s, which only their own client can', async (model) => {
  const { newClient, sent } = await openSdkSite();
  const [{ openai }, other] = [await newClient(), await newClient({ name: 'other' })];
  const referring = ({ output }) => ({ model, input: [user, { type: 'item_reference', id: output[0].id }, user] });
  const whole = await openai.responses.create({ model, input: [user] });
  for (const answer of [whole, await openai.responses.stream({ model, input: [user] }).finalResponse()]) {
    await openai.responses.create(referring(answer));
    expect(JSON.stringify(sent())).toContain(DEFAULT_ANSWER);
    expect(JSON.stringify(sent())).not.toContain(answer.output[0].id);
  }
  const refusal = { status: 400, param: 'input[1].id' };
  await expect(other.openai.responses.create(referring(whole))).rejects.toMatchObject(refusal);
  const unkept = await openai.responses.create({ model, input: [user], store: false });
  await expect(openai.responses.create(referring(unkept))).rejects.toMatchObject(refusal);
});

test('references cannot blow a small request up', async () => {
  const { openai, provider } = await openSdkSite();
  provider.next({ text: ' elephantine'.repeat(500) });
  const { output } = await openai.responses.create({ model: 'chat', input: 'Hello?' });
  const input = Array(2000).fill({ id: output[0].id });
  await expect(openai.responses.create({ model: 'chat', input })).rejects.toMatchObject({ status: 413 });
});

test('what is kept is sealed, ends when unused, and gives way from whoever has most', () => {
  let now = 0;
  const cache = new SealedCache(() => now, { lifetimeMs: 100, mostBytes: 3000 });
  cache.set('ann', 'a', 'private words');
  for (let id = 0; id < 20; id++) cache.set('bob', `${id}`, 'x'.repeat(300));
  expect(cache.byOwner.get('ann').entries.get('a').sealed).not.toContain('private');
  expect([cache.get('bob', '0'), cache.get('bob', 'a'), cache.get('bob', '19')?.length]).toEqual([
    undefined,
    undefined,
    300,
  ]);
  now = 99;
  expect(cache.get('ann', 'a')).toBe('private words');
  now = 150;
  expect([cache.get('ann', 'a'), cache.get('bob', '19')]).toEqual(['private words', undefined]);
});

test('a caller has little room for items until its first reference, which finds its latest', () => {
  const items = new AnswerItems(() => 0);
  const item = 'x'.repeat(100_000);
  const answer = (owner, from) => {
    for (let id = from; id < from + 50; id++) items.keep(owner, `${id}`, item);
  };
  items.keep('ann', 'first', 'one');
  items.keep('ann', 'second', 'two');
  answer('bob', 0);
  expect(items.find('ann', 'first')).toBe('one');
  expect([items.find('bob', '0'), items.find('bob', '49')]).toEqual([undefined, item]);

  answer('bob', 50);
  answer('eve', 0);
  expect([items.find('bob', '48'), items.find('bob', '50'), items.find('ann', 'second')]).toEqual([item, item, 'two']);
  expect(items.find('eve', 'first')).toBeUndefined();
});
