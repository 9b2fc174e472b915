import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium, type Page } from 'playwright-core';

const MISSING = 'Chromium was not found on PATH or in CHROMIUM_PATH';

function findChromium({ CHROMIUM_PATH, PATH = '' }: NodeJS.ProcessEnv): string | undefined {
  if (CHROMIUM_PATH) return CHROMIUM_PATH;
  const folders = PATH.split(delimiter);
  return ['chromium', 'chromium-browser'].flatMap((name) => folders.map((dir) => join(dir, name))).find(existsSync);
}

/** For `describe.skipIf`. In CI nothing skips, and `launchBrowser` fails instead. */
export function skipBrowserTests(): boolean {
  if (findChromium(process.env) || /^(?:true|1)$/i.test(process.env.CI ?? '')) return false;
  // The test runner hides `console` output of a file whose tests all skip.
  process.stderr.write(`${MISSING}, so the browser tests are skipped.\n`);
  return true;
}

/** A headless Chromium that resolves no name but loopback's. */
export function launchBrowser(): Promise<Browser> {
  const executablePath = findChromium(process.env);
  if (!executablePath) throw new Error(`${MISSING}.`);
  const offline = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', offline] });
}

/** What axe finds serious or critical on the page. */
export async function seriousViolations(page: Page): Promise<string[]> {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.html).join(' ')}`);
}
