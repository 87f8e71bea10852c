import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

const GRAMMARS = ['typescript', 'tsx', 'python', 'go', 'rust', 'java', 'cpp', 'c-sharp'];
const PACKAGE = 'node_modules/@vscode/tree-sitter-wasm';

/**
 * Ships only the tree-sitter grammars in use, compressed: their package is ten times the size.
 * @param {string} folder
 */
export async function packGrammars(folder) {
  await mkdir(folder, { recursive: true });
  await Promise.all(
    GRAMMARS.map(async (name) => {
      const wasm = await readFile(`${PACKAGE}/wasm/tree-sitter-${name}.wasm`);
      await writeFile(`${folder}/${name}.wasm.gz`, await promisify(gzip)(wasm));
    }),
  );
  const credit = [
    'These grammars are the work of the tree-sitter project and its contributors, under the MIT licence.',
    'Each one names its copyright holders in the LICENSE file of its repository:',
    ...GRAMMARS.filter((name) => name !== 'tsx').map((name) => `  https://github.com/tree-sitter/tree-sitter-${name}`),
    'They were compiled to WebAssembly by @vscode/tree-sitter-wasm, whose licence follows.',
  ];
  await writeFile(`${folder}/LICENSE`, `${credit.join('\n')}\n\n${await readFile(`${PACKAGE}/LICENSE`, 'utf8')}`);
}
