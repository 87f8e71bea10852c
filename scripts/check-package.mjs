// Packs Morsel, installs the tarball outside the checkout, and runs demo, init and dashboard from there.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'morsel-package-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
/** @type {(args: string[], cwd?: string) => string} */
const npm = (args, cwd) => execFileSync('npm', [...args, '--loglevel=error'], { cwd, encoding: 'utf8' });

const tarball = npm(['pack', '--pack-destination', folder]).trim().split('\n').at(-1);
writeFileSync(join(folder, 'package.json'), '{}');
npm(['install', `./${tarball}`, '--ignore-scripts', '--prefer-offline', '--no-audit'], folder);
// Compiling SQLite a second time would take minutes.
const addon = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';
cpSync(addon, join(folder, addon));

const command = join(folder, 'node_modules/.bin/morsel');
const options = { cwd: folder, env: { PATH: process.env.PATH, HOME: folder }, encoding: 'utf8' };
/** @type {(...args: string[]) => string} */
const morsel = (...args) => execFileSync(command, args, options);

assert.match(morsel('demo'), /Tokens with Morsel/);

writeFileSync(join(folder, 'sample.py'), 'class Shop:\n    def open(self):\n        return True\n');
assert.match(morsel('load', 'sample.py'), /Shop\.open/);

const config = join(folder, '.cursor/mcp.json');
const server = { command: process.execPath, args: [join(folder, 'node_modules/morsel-mcp/dist/demo.js')] };
const before = JSON.stringify({ mcpServers: { shop: server } });
mkdirSync(join(folder, '.cursor'));
writeFileSync(config, before);
morsel('init', '--yes');
assert.match(readFileSync(config, 'utf8'), /morsel\.cjs/);
morsel('doctor');
morsel('unwrap', '--yes');
assert.equal(readFileSync(config, 'utf8'), before);

const dashboard = spawn(command, ['dashboard', '--port', '0'], options);
try {
  const url = await new Promise((resolve, reject) => {
    dashboard.on('exit', (code) => reject(new Error(`the dashboard exited with ${code}`)));
    dashboard.stdout.on('data', (text) => {
      const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(text) ?? [];
      if (address) resolve(address);
    });
  });
  const page = await (await fetch(url)).text();
  const assets = [...page.matchAll(/(?:src|href)="([^"#]+)"/g)].map(([, path]) => path);
  for (const path of [...assets, 'api/stats']) assert.equal((await fetch(new URL(path, url))).status, 200, path);
} finally {
  dashboard.kill();
}
console.log(`${tarball}: demo, load, init, doctor, unwrap and dashboard work outside the checkout.`);
