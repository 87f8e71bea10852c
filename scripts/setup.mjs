// Makes `npm start`, `npm test`, `npm pack` and `npm install -g .` work in a fresh clone: installs if need be, then builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const installed = Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
  existsSync(`node_modules/${name}`),
);
// An outer npm passes its own flags on through the environment.
if (!installed) execSync('npm ci --include=dev --global=false --dry-run=false --prefix .', { stdio: [0, 2, 2] });
await import('./build.mjs');
