import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { onTestFinished } from 'vitest';
import { morsel, tempFolder } from '../support/command.ts';

/** The 2.x SDK's client, through Morsel. It answers any elicitation with `{count: 600}`. */
export async function connectSecondSdk(args, mode, home = tempFolder()) {
  const options = { versionNegotiation: { mode }, capabilities: { elicitation: { form: {} } } };
  const client = new Client({ name: 'test', version: '2.0.0' }, options);
  client.setRequestHandler('elicitation/create', () => ({ action: 'accept', content: { count: 600 } }));
  const env = { ...process.env, MORSEL_HOME: home };
  const transport = new StdioClientTransport({
    command: process.execPath,
    args: [morsel, ...args],
    env,
    stderr: 'pipe',
  });
  let stderr = '';
  transport.stderr.on('data', (chunk) => {
    stderr += chunk;
  });
  onTestFinished(() => client.close());
  await client.connect(transport);
  const { tools } = await client.listTools();
  const call = (name, args, more = undefined) => client.callTool({ name, arguments: args }, more);
  /** Calls the tool `endless`, and cancels it once it reports progress. */
  const cancelMidway = () => {
    const abort = new AbortController();
    return call('endless', {}, { signal: abort.signal, onprogress: () => abort.abort('enough') });
  };
  return { client, tools, call, cancelMidway, stderr: () => stderr };
}
