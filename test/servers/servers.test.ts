import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { commit, issue, pullRequest } from '../../bench/generated/github.ts';
import { Random } from '../../bench/generated/random.ts';
import { githubServer, startMock } from '../../bench/mock.ts';
import { connect, connectProxy, root, tempFolder } from '../support/command.ts';
import { many } from '../support/stored.ts';

const server = (name, ...args) => [process.execPath, join(root, 'node_modules', name, 'dist/index.js'), ...args];

async function mock(bodies) {
  const { url, close } = await startMock(bodies);
  onTestFinished(close);
  return url;
}

test('a 10 MB JSON file, which closes a direct connection to the filesystem server, is read and summed', async () => {
  const folder = tempFolder();
  const path = join(folder, 'orders.json');
  const orders = many(120_000, (id) => ({
    id,
    note: 'a made-up order, long enough to fill ten megabytes',
    total: (id % 997) + 0.25,
  }));
  writeFileSync(path, JSON.stringify(orders));
  const upstream = server('@modelcontextprotocol/server-filesystem', folder);
  await expect((await connect(upstream)).call('read_text_file', { path })).rejects.toThrow(/closed/i);

  const { call } = await connectProxy({ upstream });
  const { handle, text } = await call('read_text_file', { path });
  expect(text).toMatch(/\(read_text_file, 1[01] MB\)/);
  const sum = await call('morsel_aggregate', { handle, op: 'sum', field: 'total' });
  expect(sum.text).toBe(`sum(total) over 120000 rows\n${orders.reduce((total, order) => total + order.total, 0)}`);
  expect((await call('list_directory', { path: folder })).structuredContent).toEqual({ content: '[FILE] orders.json' });
});

test("the GitHub server's lists become tables that answer questions", async () => {
  const random = new Random(5);
  const issues = many(40, (at) => issue(random, at + 1));
  const pulls = many(20, (at) => pullRequest(random, at + 100));
  const commits = many(20, () => commit(random));
  const GITHUB_MOCK = await mock({
    '/repos/o/r/issues': issues,
    '/repos/o/r/pulls': pulls,
    '/repos/o/r/commits': commits,
    '/search/issues': { total_count: 77, items: issues },
  });
  const { call } = await connectProxy({
    upstream: githubServer,
    env: { GITHUB_MOCK, GITHUB_PERSONAL_ACCESS_TOKEN: '' },
  });
  const last = async (tool, verb, args) => {
    const { handle } = await call(tool, { owner: 'o', repo: 'r' });
    return (await call(verb, { handle, ...args })).text.split('\n').at(-1);
  };
  const comments = issues.reduce((sum, row) => sum + row.comments, 0);
  expect(await last('list_issues', 'morsel_aggregate', { op: 'sum', field: 'comments' })).toBe(String(comments));
  expect(await last('list_pull_requests', 'morsel_slice', { selector: 'number = 107', fields: 'head.ref' })).toBe(
    pulls[7].head.ref,
  );
  expect(await last('list_commits', 'morsel_peek', { where: 'tail', fields: 'sha' })).toBe(commits[19].sha);
  expect((await call('search_issues', { q: 'x' })).text).toMatch(/total_count=77\n\$\.items: table.*\nnumber\ttitle\t/);
});

test("Firecrawl's pages can be outlined, searched and read by section", async () => {
  const random = new Random(6);
  const page = (title) =>
    `# ${title}\n\n${many(20, (at) => `## Part ${at}\n\n${random.paragraph(12)}`).join('\n\n')}\n\n## Pricing\n\n${title} costs 42 credits.`;
  const FIRECRAWL_API_URL = await mock({
    '/v2/scrape': { success: true, data: { markdown: page('Kettles'), metadata: { title: 'All about kettles' } } },
    '/v2/search': {
      success: true,
      data: {
        web: ['Lamps', 'Pots'].map((title) => ({ url: `https://shop.example/${title}`, title, markdown: page(title) })),
      },
    },
    '/v2/map': { success: true, links: many(400, (at) => ({ url: `https://shop.example/page/${at}` })) },
  });
  const { call } = await connectProxy({
    upstream: server('firecrawl-mcp'),
    env: { FIRECRAWL_API_URL, FIRECRAWL_API_KEY: 'fc-test' },
  });
  const scraped = await call('firecrawl_scrape', { url: 'https://shop.example', formats: ['markdown'] });
  expect(scraped.text).toContain('All about kettles');
  expect((await call('morsel_describe', { handle: scraped.handle })).text).toContain('22 sections');
  expect((await call('morsel_slice', { handle: scraped.handle, selector: '#Pricing' })).text).toContain(
    'Kettles costs 42 credits.',
  );
  const found = await call('firecrawl_search', { query: 'shop' });
  expect((await call('morsel_search', { handle: found.handle, query: 'pots credits', max_results: 1 })).text).toMatch(
    /web\[1\]\.markdown line \d+ #Pricing: Pots costs/,
  );
  const mapped = await call('firecrawl_map', { url: 'https://shop.example' });
  expect(
    (await call('morsel_aggregate', { handle: mapped.handle, op: 'count', selector: "url LIKE '%/39_'" })).text,
  ).toMatch(/\n10$/);
});
