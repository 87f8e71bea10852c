import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Question } from '../questions.ts';
import { commit, issue, pullRequest } from './github.ts';
import { Random } from './random.ts';

type Asked = [question: string, verb: string, args: Question['arguments'], ...expect: string[]];

/** Writes made-up payloads and a questions.json, whose answers are worked out here without Morsel. */
export function generateCorpus(folder: string): string {
  const random = new Random(1);
  const many = <T>(count: number, make: (index: number) => T): T[] =>
    Array.from({ length: count }, (_, index) => make(index));
  const questions: Question[] = [];
  const add = (file: string, needs: string, content: unknown, ...asked: Asked[]): void => {
    writeFileSync(join(folder, file), typeof content === 'string' ? content : JSON.stringify(content, null, 2));
    questions.push(
      ...asked.map(([question, verb, args, ...expect]) => ({ file, needs, question, verb, arguments: args, expect })),
    );
  };
  mkdirSync(folder, { recursive: true });

  const issues = many(100, (index) => issue(random, 900 - index));
  const bugs = issues.filter(({ labels }) => labels.some(({ name }) => name === 'bug'));
  const byFirst = issues.filter(({ user }) => user.login === 'user-0');
  add(
    'github-issues.json',
    'core',
    issues,
    [
      'Who opened how many issues?',
      'aggregate',
      { op: 'count', group_by: 'user.login' },
      `user-0\\W+${byFirst.length}\\b`,
    ],
    [
      'Which issues are bugs?',
      'slice',
      { selector: "labels[*].name = 'bug'", fields: 'number' },
      ...bugs.map(({ number }) => `\\b${number}\\b`),
    ],
  );
  const pulls = many(100, (index) => pullRequest(random, 1900 - index));
  Object.assign(pulls[71] ?? {}, { title: 'Stop the watchdog from firing twice' });
  add('github-pulls.json', 'core', pulls, [
    'Which pull request is about the watchdog?',
    'search',
    { query: 'watchdog' },
    '\\b1829\\b',
  ]);
  const commits = many(100, () => commit(random));
  add('github-commits.json', 'core', commits, [
    'Which commit is listed last?',
    'peek',
    { where: 'tail', n: 1, fields: 'sha' },
    String(commits.at(-1)?.sha),
  ]);
  const items = many(100, (index) => issue(random, 5000 + 7 * index));
  add(
    'github-search-issues.json',
    'core',
    { total_count: 4321, incomplete_results: false, items },
    ['How many results are there in all?', 'slice', { selector: '$.total_count' }, '\\b4321\\b'],
    [
      'How many comments do these have?',
      'aggregate',
      { op: 'sum', field: 'comments' },
      `\\b${items.reduce((sum, { comments }) => sum + comments, 0)}\\b`,
    ],
  );

  const sections = many(60, () => `## ${random.words(3)}\n\n${many(5, () => random.paragraph(5)).join('\n\n')}`);
  sections[44] = '## Pricing\n\nThe starter plan includes 750 credits a month.';
  add(
    'scraped-page.json',
    'core',
    { markdown: `# Example guide\n\n${sections.join('\n\n')}`, metadata: { title: 'Example guide', statusCode: 200 } },
    ['What does the starter plan include?', 'search', { query: 'starter plan credits', max_results: 3 }, '750 credits'],
  );

  const sales = many(5000, (id) => ({
    id,
    city: random.oneOf(['Lyon', 'Oslo', 'Kyoto']),
    note: random.words(3),
    total: random.below(900),
  }));
  const inOslo = sales.reduce((sum, { city, total }) => sum + (city === 'Oslo' ? total : 0), 0);
  add(
    'sales.csv',
    'formats',
    `id,city,note,total\n${sales.map((sale) => Object.values(sale).join(',')).join('\n')}\n`,
    [
      'How much was sold in Oslo?',
      'aggregate',
      { op: 'sum', field: 'total', group_by: 'city' },
      `Oslo\\W+${inOslo}\\b`,
    ],
  );
  const log = many(
    4000,
    (index) =>
      `${new Date(Date.UTC(2025, 5, 1) + index * 1500).toISOString()} INFO ${random.words(6).replace(/error|warning|crash/gi, 'step')}`,
  );
  log[3170] = '2025-06-01T01:19:15.000Z ERROR DiskFull: no space left on /var/data';
  add('build.log', 'formats', log.join('\n'), [
    'Why did the build fail?',
    'search',
    { query: 'ERROR', max_results: 3 },
    'no space left',
  ]);

  writeFileSync(join(folder, 'questions.json'), JSON.stringify(questions));
  return folder;
}
