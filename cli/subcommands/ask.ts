import { textMessage } from '../../src/protocols/chat.js';
import { parseArguments } from '../arguments.js';
import { UsageError } from '../failure.js';
import { stopSignal } from '../signals.js';
import { withCore } from '../with-core.js';

export const help = `Usage: keypool ask [--model NAME] PROMPT

Asks through the pool and streams the answer. Put -- before a prompt that starts with a dash.

  --model NAME   One of the pool's models; its default model otherwise`;

const ENDINGS: Record<string, string> = {
  length: 'The answer was cut at the output limit.',
  content_filter: "The provider's content filter ended the answer.",
};

export async function run(args: string[]): Promise<void> {
  const options = { model: { type: 'string' } } as const;
  const { values, positionals } = parseArguments({ args, options, allowPositionals: true });
  const prompt = positionals.join(' ');
  if (prompt.trim() === '') throw new UsageError('Give a prompt, as in: keypool ask "What is a token?"');

  await withCore(async (core) => {
    // A refusal is printed as one sentence, which the request path's warnings would only repeat.
    if (core.config.logLevel === 'info') core.log.level = 'error';
    const printer = createPrinter();
    const { finishReason } = await core
      .ask({
        caller: { kind: 'operator', id: 'cli' },
        model: values.model,
        chat: { messages: [textMessage('user', prompt)] },
        signal: stopSignal(),
        onText: printer.write,
      })
      .finally(printer.endLine);
    if (finishReason === 'stopped') throw new Error('The answer was stopped.');
    if (finishReason in ENDINGS) console.error(ENDINGS[finishReason]);
  });
}

function createPrinter(): { write(text: string): void; endLine(): void } {
  let isMidLine = false;
  return {
    write(text) {
      // A terminal would obey control characters in a model's answer.
      process.stdout.write(process.stdout.isTTY ? text.replace(/[^\P{Cc}\n\t]/gu, '') : text);
      isMidLine = !text.endsWith('\n');
    },
    endLine() {
      if (isMidLine) process.stdout.write('\n');
    },
  };
}
