// The benchmark's server. `read` returns a file; with `fresh`, changed so that it is never a payload seen before.

import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const files = new Map<string, string>();
let serial = 0;

function textOf({ file, fresh }: { file?: string; fresh?: boolean }): string {
  if (file === undefined) return 'ok';
  const text = files.get(file) ?? readFileSync(file, 'utf8');
  files.set(file, text);
  return fresh ? text.replace(/"id": ?/, `$&${++serial}`) : text;
}

createInterface({ input: process.stdin }).on('line', (line) => {
  const { id, method, params } = JSON.parse(line);
  if (id === undefined) return;
  let result: object = {
    protocolVersion: '2025-06-18',
    capabilities: { tools: {} },
    serverInfo: { name: 'bench', version: '1' },
  };
  if (method === 'tools/list') result = { tools: [{ name: 'read', inputSchema: { type: 'object' } }] };
  if (method === 'tools/call') result = { content: [{ type: 'text', text: textOf(params.arguments) }] };
  process.stdout.write(`${JSON.stringify({ result, jsonrpc: '2.0', id })}\n`);
});
