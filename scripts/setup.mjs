// Makes `npm start`, `npm test` and `npm run bench` work in a fresh clone: installs if need be, then builds.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const installed = Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
  existsSync(`node_modules/${name}`),
);
if (!installed) execSync('npm ci --include=dev', { stdio: 'inherit' });
await import('./build.mjs');
