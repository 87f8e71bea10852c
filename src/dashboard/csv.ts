import { CALL_COLUMNS, listCalls } from '../metrics/calls.ts';
import { openForReading } from '../metrics/database.ts';

const CHUNK_LENGTH = 64 * 1024;

/** Every call since then, in chunks, so that a long history is never held in memory. */
export function* callsCsv(file: string, since: number): Generator<string> {
  const database = openForReading(file);
  try {
    // Without the byte order mark, Excel reads UTF-8 as a legacy code page.
    let chunk = `\ufeff${CALL_COLUMNS.join(',')}\r\n`;
    for (const call of listCalls(database, { since })) {
      chunk += `${CALL_COLUMNS.map((column) => csvCell(call[column])).join(',')}\r\n`;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = '';
    }
    yield chunk;
  } finally {
    database.close();
  }
}

/** A spreadsheet would run a text that starts like a formula. A negative number stays a number. */
function csvCell(value: string | number | null): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
