import type { Format } from '../format.ts';
import { headLines, share } from '../lines.ts';
import { keptAsText } from '../plain.ts';
import { guessLanguage, languageNamed } from './languages.ts';
import type { Outline } from './parser.ts';

const MAX_CHARS = 2 * 2 ** 20;
const HEAD_CHARS = 16_384;
/** As `cat -n`, `grep -n` and editors' tools put it before each line. */
const LINE_NUMBER = /^ {0,8}L?\d{1,7}(?:\t|→|: ?| ?\| ?|$)/gm;

export const code: Format = {
  name: 'source code',
  async read(text, { hint }) {
    const head = text.slice(0, HEAD_CHARS);
    const numbered = share(headLines(head, 20), (line) => line.search(LINE_NUMBER) === 0) > 0.8;
    const bare = (some: string): string => (numbered ? some.replace(LINE_NUMBER, '') : some);
    const named = languageNamed(hint);
    const guessed = named || /^(?:md|mdx|markdown|log)$/.test(hint ?? '') ? undefined : guessLanguage(bare(head));
    const language = named ?? guessed;
    if (!language) return undefined;
    if (text.length > MAX_CHARS) return keptAsText(text, 'Source code over 2 MiB is too slow to outline');

    const { outline } = await import('./parser.ts');
    let best: Outline | undefined;
    for (const grammar of language.grammars) {
      const found = await outline(bare(text), grammar);
      if (found && (!best || found.faulty < best.faulty)) best = found;
      if (best?.faulty === 0) break;
    }
    if (!best || !isSound(best, named !== undefined || guessed?.sure === true)) return undefined;
    const { symbols } = best;
    return { kind: 'text', text, format: language.name, sections: () => symbols };
  },
};

/** Macros upset any C grammar, so a text that is surely code may have many faults as long as it has symbols. */
function isSound({ faulty, symbols }: Outline, sure: boolean): boolean {
  return faulty <= (!sure ? 0.04 : symbols.length > 0 ? 0.6 : 0.25);
}
