import { expect, test } from 'vitest';
import { scrub } from '../../src/providers/scrub.js';

const KEY = 'sk-fake-for-tests-0000';

test.each([
  'prompt is too long: 210000 tokens > 200000 maximum',
  "This model's maximum context length is 128000 tokens (context_length_exceeded).",
  'The input token count (1,196,265) exceeds the maximum number of tokens allowed (1048576).',
  "Unsupported parameter: 'max_completion_tokens' with gpt-5.4-mini and user_id.",
])('keeps %s', (text) => expect(scrub(text, KEY)).toBe(text));

test.each([
  ...[KEY, 'sk-fake-****0000', '0000', 'org-fake', 'org_01fake', 'proj_Fake', 'user_2Fake', 'projects/123456'],
  ...['00000000-0000-4000-8000-000000000000', 'arn:aws:iam::000011112222:user/a', 'donor@example.com', '192.0.2.1'],
])('hides %s', (secret) => expect(scrub(`Too long for ${secret} today.`, KEY)).toBe('Too long for [hidden] today.'));
