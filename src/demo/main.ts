// An ordinary MCP server, which knows nothing of Morsel.

import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { handbook, orders } from './shop.ts';

const server = new McpServer({ name: 'example-shop', version: '1.0.0' });
server.registerTool('list_orders', { description: 'Lists the orders of a made-up shop.' }, () => ({
  content: [{ type: 'text', text: JSON.stringify(orders(), null, 2) }],
}));
server.registerTool('read_handbook', { description: "Reads the made-up shop's handbook." }, () => ({
  content: [{ type: 'text', text: handbook() }],
}));
await server.connect(new StdioServerTransport());
