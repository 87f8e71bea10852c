import { spawn } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { onTestFinished } from 'vitest';

export const root = join(import.meta.dirname, '../..');
export const morsel = join(root, 'dist/morsel.cjs');
/** An upstream that returns what it is told to; see the file for its tools. */
export const scripted = [process.execPath, join(root, 'test/support/scripted-upstream.mjs')];

export const tempFolder = () => mkdtempSync(join(tmpdir(), 't-'));

/** Runs the built command to its end. */
export function run(args, { env = {}, input = '', cwd = tempFolder() } = {}) {
  const child = spawn(process.execPath, [morsel, ...args], { env: { ...process.env, ...env }, cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  return new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output })));
}

/** Connects the SDK's client to a command line, lists its tools, and closes it when the test ends. */
export async function connect(
  [command, ...args],
  { env = {}, cwd = undefined, client = newClient(), Transport = StdioClientTransport } = {},
) {
  const transport = new Transport({ command, args, env: { ...process.env, ...env }, cwd, stderr: 'pipe' });
  let stderr = '';
  transport.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  onTestFinished(() => client.close());
  await client.connect(transport);
  const { tools } = await client.listTools();
  const call = async (name, args) => {
    const result = await client.callTool({ name, arguments: args });
    return { ...result, text: textOf(result), ...result._meta?.morsel };
  };
  return { client, tools, call, pid: transport.pid, stderr: () => stderr, close: () => client.close() };
}

/** The same through Morsel, with a state folder of its own unless one is given. */
export async function connectProxy({ upstream = scripted, flags = [], home = tempFolder(), env = {}, ...rest } = {}) {
  const line = [process.execPath, morsel, ...flags, ...(upstream.length > 0 ? ['--', ...upstream] : [])];
  return { home, ...(await connect(line, { env: { MORSEL_HOME: home, ...env }, ...rest })) };
}

export const newClient = (options = undefined) => new Client({ name: 'test', version: '1.0.0' }, options);

export const textOf = (result) =>
  (result.content ?? [])
    .filter((block) => block.type === 'text')
    .map((block) => block.text)
    .join('\n');
