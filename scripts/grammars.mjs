import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

const GRAMMARS = ['typescript', 'tsx', 'python', 'go', 'rust', 'java', 'cpp', 'c-sharp'];

/**
 * Ships only the tree-sitter grammars in use, compressed: their package is ten times the size.
 * @param {string} folder
 */
export async function packGrammars(folder) {
  await mkdir(folder, { recursive: true });
  await Promise.all(
    GRAMMARS.map(async (name) => {
      const wasm = await readFile(`node_modules/@vscode/tree-sitter-wasm/wasm/tree-sitter-${name}.wasm`);
      await writeFile(`${folder}/${name}.wasm.gz`, await promisify(gzip)(wasm));
    }),
  );
}
