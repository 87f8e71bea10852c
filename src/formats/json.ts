import { parseJson, TooDeepError } from '../json/parse.ts';
import type { Format } from './format.ts';

export const json: Format = {
  name: 'JSON',
  read(text, { maxDepth }) {
    if (!/^\s*[[{"]/.test(text)) return undefined;
    try {
      return { kind: 'data', value: parseJson(text, maxDepth) };
    } catch (error) {
      if (!(error instanceof TooDeepError)) return undefined;
      return { kind: 'text', text, notes: [`Nested deeper than ${maxDepth} levels (max_depth), so kept as text.`] };
    }
  },
};
