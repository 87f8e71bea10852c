import type { Format, ReadContext, Recognised, Source, StreamReading } from './format.ts';
import { json } from './json.ts';
import { markdown } from './markdown.ts';
import { readPlain } from './plain.ts';

/** Tried in order; the first that accepts a text has it. */
const formats: Format[] = [json, markdown];

export interface ReadOptions {
  hint?: string;
  maxDepth: number;
}

export async function readText(original: string, options: ReadOptions): Promise<Recognised> {
  const text = original.startsWith('\ufeff') ? original.slice(1) : original;
  const context = contextFor(options);
  for (const format of formats) {
    const reading = await format.read(text, context);
    if (reading) return { ...reading, format: format.name };
  }
  return { ...readPlain(text), format: 'text' };
}

export async function streamRows(
  source: Source,
  options: ReadOptions,
): Promise<(StreamReading & { format: string }) | undefined> {
  for (const format of formats) {
    const reading = await format.stream?.(source, contextFor(options));
    if (reading) return { ...reading, format: format.name };
  }
  return undefined;
}

function contextFor(options: ReadOptions): ReadContext {
  return { ...options, readInner: (text, hint) => readText(text, { ...options, hint }) };
}
