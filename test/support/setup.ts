import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll } from 'vitest';

// Every test file gets its own temporary and home folders, so that no mistake can reach the real ones.
const realTemp = process.env.TMPDIR;
const root = realpathSync(mkdtempSync(join(tmpdir(), 'morsel-')));
Object.assign(process.env, { TMPDIR: root, HOME: root, USERPROFILE: root, MORSEL_HOME: join(root, '.morsel') });
for (const name of ['XDG_CONFIG_HOME', 'APPDATA', 'LOCALAPPDATA', 'CLAUDE_CONFIG_DIR', 'CODEX_HOME']) {
  delete process.env[name];
}

fc.configureGlobal({ seed: 20261221 });

afterAll(() => {
  if (realTemp) process.env.TMPDIR = realTemp;
  else delete process.env.TMPDIR;
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
});
