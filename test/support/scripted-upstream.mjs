// An MCP server that does what each call's arguments say. Every tool, whatever its name, takes:
//   text: the text to return        rows: that many generated rows, as JSON
//   result: a whole result, as JSON text that is sent verbatim
//   delay: milliseconds to wait     exit: a code to exit with instead of replying
// TOOLS in the environment, a JSON array of names or definitions, replaces the tool list.
import { createInterface } from 'node:readline';

const tools = JSON.parse(process.env.TOOLS ?? '["give","other"]').map((tool) => ({
  inputSchema: { type: 'object' },
  ...(typeof tool === 'string' ? { name: tool } : tool),
}));

const generate = (count) =>
  Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    title: `Order number ${index + 1} of the example shop`,
    city: ['Lyon', 'Oslo', 'Kyoto'][index % 3],
    total: (index % 100) + 1,
  }));

function resultOf({ method, params }) {
  if (method === 'initialize') {
    const serverInfo = { name: 'scripted', version: '1.0.0' };
    return JSON.stringify({ protocolVersion: params.protocolVersion, capabilities: { tools: {} }, serverInfo });
  }
  if (method === 'tools/list') return JSON.stringify({ tools });
  if (method !== 'tools/call') return '{}';
  const { text = 'ok', rows, result, exit } = params.arguments ?? {};
  if (exit !== undefined) process.exit(exit);
  return result ?? JSON.stringify({ content: [{ type: 'text', text: rows ? JSON.stringify(generate(rows)) : text }] });
}

createInterface({ input: process.stdin }).on('line', (line) => {
  const request = JSON.parse(line);
  if (request.id === undefined || !request.method) return;
  const reply = () =>
    process.stdout.write(`{"result":${resultOf(request)},"jsonrpc":"2.0","id":${JSON.stringify(request.id)}}\n`);
  const delay = request.params?.arguments?.delay;
  if (delay) setTimeout(reply, delay);
  else reply();
});
