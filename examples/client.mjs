// A program that uses Morsel: it gets a card, then pages through a selection. From Morsel's folder:
//   node examples/client.mjs
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';

const client = new Client({ name: 'example', version: '1.0.0' });
const args = ['dist/morsel.cjs', '--config', 'examples/config.toml'];
await client.connect(new StdioClientTransport({ command: process.execPath, args, env: process.env }));

const card = await client.callTool({ name: 'list_orders', arguments: {} });
const { handle } = card._meta.morsel;

let call = {
  name: 'morsel_slice',
  arguments: { handle, selector: "status = 'packing'", fields: 'number,city', max_rows: 20 },
};
while (call) {
  const reply = await client.callTool(call);
  console.log(reply.content[0].text);
  call = reply._meta.morsel.next;
}
await client.close();
