// Made-up rows with the fields of GitHub's REST API.

import type { Random } from './random.ts';

const API = 'https://api.github.com/repos/example/project';
const WEB = 'https://github.com/example/project';

export type Row = Record<string, unknown>;
export interface Issue extends Row {
  number: number;
  comments: number;
  user: { login: string };
  labels: { name: string }[];
}

function links(base: string, names: string): Row {
  return Object.fromEntries(names.split(' ').map((name) => [`${name}_url`, `${base}/${name}`]));
}

function identity(random: Random): Row {
  return { id: 1e8 + random.below(9e8), node_id: Buffer.from(random.hex(15)).toString('base64') };
}

function user(random: Random): Row & { login: string } {
  const login = `user-${random.below(1 + random.below(25))}`;
  const url = `https://api.github.com/users/${login}`;
  return {
    login,
    ...identity(random),
    avatar_url: `https://avatars.example/u/${random.below(1e7)}?v=4`,
    gravatar_id: '',
    url,
    html_url: `https://github.com/${login}`,
    ...links(url, 'followers following gists starred subscriptions organizations repos events received_events'),
    type: 'User',
    site_admin: false,
  };
}

export function issue(random: Random, number: number): Issue {
  const labels = ['bug', 'enhancement', 'needs triage'].filter(() => random.below(4) === 0);
  return {
    url: `${API}/issues/${number}`,
    ...links(`${API}/issues/${number}`, 'repository labels comments events timeline'),
    html_url: `${WEB}/issues/${number}`,
    ...identity(random),
    number,
    title: random.words(4 + random.below(7)),
    user: user(random),
    labels: labels.map((name) => ({
      ...identity(random),
      url: `${API}/labels/${encodeURI(name)}`,
      name,
      color: 'd73a4a',
      default: false,
    })),
    state: 'open',
    locked: false,
    assignee: null,
    assignees: [],
    milestone: null,
    comments: random.below(1 + random.below(30)),
    created_at: random.date(),
    updated_at: random.date(),
    closed_at: null,
    author_association: random.oneOf(['NONE', 'CONTRIBUTOR', 'MEMBER']),
    body: Array.from({ length: 1 + random.below(6) }, () => `### ${random.words(2)}\n\n${random.paragraph(4)}`).join(
      '\n\n',
    ),
  };
}

export function pullRequest(random: Random, number: number): Row {
  const side = (ref: string): Row => ({
    label: `example:${ref}`,
    ref,
    sha: random.hex(40),
    user: user(random),
    repo: {
      ...identity(random),
      name: 'project',
      full_name: 'example/project',
      private: false,
      owner: user(random),
      description: 'A made-up project',
      fork: false,
      url: API,
      ...links(WEB, 'html git ssh clone'),
      created_at: random.date(),
      updated_at: random.date(),
      pushed_at: random.date(),
      default_branch: 'main',
    },
  });
  return {
    ...issue(random, number),
    ...links(`${WEB}/pull/${number}`, 'diff patch issue'),
    merged_at: null,
    merge_commit_sha: random.hex(40),
    requested_reviewers: [],
    head: side(random.words(3).toLowerCase().replaceAll(' ', '-')),
    base: side('main'),
  };
}

export function commit(random: Random): Row {
  const [sha, parent, author] = [random.hex(40), random.hex(40), user(random)];
  const signature = { name: author.login, email: `${author.login}@example.com`, date: random.date() };
  return {
    sha,
    node_id: Buffer.from(random.hex(50)).toString('base64'),
    commit: {
      author: signature,
      committer: signature,
      message: `${random.words(7)}\n\n${random.paragraph(1 + random.below(4))}`,
      tree: { sha: random.hex(40), url: `${API}/git/trees/${random.hex(40)}` },
      url: `${API}/git/commits/${sha}`,
      comment_count: 0,
      verification: { verified: false, reason: 'unsigned', signature: null, payload: null },
    },
    url: `${API}/commits/${sha}`,
    html_url: `${WEB}/commit/${sha}`,
    comments_url: `${API}/commits/${sha}/comments`,
    author,
    committer: author,
    parents: [{ sha: parent, url: `${API}/commits/${parent}`, html_url: `${WEB}/commit/${parent}` }],
  };
}
