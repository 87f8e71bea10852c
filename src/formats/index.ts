import { base64 } from './base64.ts';
import { code } from './code/index.ts';
import { csv } from './csv/index.ts';
import { diff } from './diff.ts';
import { fenced } from './fenced.ts';
import type { Format, ReadContext, Recognised, Source, StreamReading } from './format.ts';
import { html } from './html/index.ts';
import { json } from './json.ts';
import { jsonLines } from './json-lines.ts';
import { looseJson } from './json-loose.ts';
import { log } from './log.ts';
import { markdown } from './markdown.ts';
import { markdownTable } from './markdown-table.ts';
import { readPlain } from './plain.ts';
import { snapshot } from './snapshot.ts';
import { xml } from './xml.ts';
import { yaml } from './yaml.ts';

/** Tried in order; the first that accepts a text has it. */
const formats: Format[] = [
  json,
  base64,
  html,
  xml,
  fenced,
  jsonLines,
  diff,
  snapshot,
  looseJson,
  markdownTable,
  csv,
  code,
  yaml,
  log,
  markdown,
];

export interface ReadOptions {
  hint?: string;
  maxDepth: number;
}

export async function readText(original: string, options: ReadOptions): Promise<Recognised> {
  const text = original.startsWith('\ufeff') ? original.slice(1) : original;
  const context = contextFor(options);
  for (const format of formats) {
    const reading = await format.read(text, context);
    if (reading) return { format: format.name, ...reading };
  }
  return { ...readPlain(text), format: 'text' };
}

export async function streamRows(
  source: Source,
  options: ReadOptions,
): Promise<(StreamReading & { format: string }) | undefined> {
  for (const format of formats) {
    const reading = await format.stream?.(source, contextFor(options));
    if (reading) return { format: format.name, ...reading };
  }
  return undefined;
}

function contextFor(options: ReadOptions): ReadContext {
  return { ...options, readInner: (text, hint) => readText(text, { ...options, hint }) };
}
