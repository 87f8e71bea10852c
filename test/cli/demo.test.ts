import { execFileSync, spawn } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readConfigFile } from '../../src/config/file.ts';
import { morsel, root, run, tempFolder } from '../support/command.ts';

test('the demo shows a card, answers and both token counts, and leaves nothing behind', async () => {
  const [temp, home] = [tempFolder(), join(tempFolder(), 'home')];
  const { code, stdout } = await run(['demo'], { env: { TMPDIR: temp, MORSEL_HOME: home } });
  expect(code).toBe(0);
  for (const part of ['made up', 'Stored whole as h_', 'five working days']) expect(stdout).toContain(part);
  const [without, withMorsel] = ['without', 'with'].map((word) =>
    Number(new RegExp(`Tokens ${word} Morsel: +([\\d,]+)`).exec(stdout)[1].replace(',', '')),
  );
  expect(withMorsel).toBeLessThan(without / 10);
  expect([readdirSync(temp), existsSync(home)]).toEqual([[], false]);
});

test('the demo can go on to serve a dashboard of made-up history', async () => {
  const child = spawn(process.execPath, [morsel, 'demo', '--dashboard', '--no-open']);
  onTestFinished(() => child.kill());
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const url = /http:\/\/127\.0\.0\.1:\d+/;
  await expect.poll(() => output, { timeout: 50_000 }).toMatch(url);
  const { totals } = await (await fetch(`${url.exec(output)[0]}/api/stats`)).json();
  expect(totals.calls).toBeGreaterThan(0);
});

test('the examples work', () => {
  for (const file of ['config.toml', 'remote.toml'])
    expect(readConfigFile(join(root, 'examples', file)).warnings).toEqual([]);
  const output = execFileSync(process.execPath, ['examples/client.mjs'], { cwd: root, encoding: 'utf8' });
  expect(output.match(/^\d{4}\t/gm)).toHaveLength(44);
});
