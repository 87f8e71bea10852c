import { isUtf8 } from 'node:buffer';
import type { Format } from './format.ts';

const MIN_CHARS = 40;
const DATA_URL = /^data:[\w/+.;=-]{0,100};base64,/;

/** Text encoded as base64. It takes the format of what it decodes to; images, keys and hashes are declined. */
export const base64: Format = {
  name: 'base64',
  async read(text, { hint, readInner }) {
    const body = text.replace(DATA_URL, '');
    if (!/^[A-Za-z\d+/]{40}/.test(body) || !isText(Buffer.from(body.slice(0, MIN_CHARS), 'base64').toString('latin1')))
      return undefined;
    if (/[^A-Za-z\d+/=\r\n]|=[\r\n]*[^=\r\n]/.test(body)) return undefined;
    const bytes = Buffer.from(body, 'base64');
    const decoded = isUtf8(bytes) ? bytes.toString() : undefined;
    if (decoded === undefined || !isText(decoded)) return undefined;
    const inner = await readInner(decoded, hint);
    return { ...inner, notes: ['Decoded from base64.', ...(inner.notes ?? [])] };
  },
};

function isText(decoded: string): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary from text
  return !/[\x00-\x08\x0e-\x1a]/.test(decoded);
}
