import type { Format, Recognised, TextReading } from './format.ts';
import { sectionsUnder } from './headings.ts';
import { countBreaks, countLines, isMostOf, MAX_PROSE_CHARS } from './lines.ts';
import { headingsOf } from './markdown.ts';

const OPENING = /^(`{3,6}|~{3,6}(?= ?\w)) ?([\w+#-]*)[^`\r\n]{0,200}\r?\n/m;

/** A text that is one fenced block, with at most a little prose around it. It takes the format of the block. */
export const fenced: Format = {
  name: 'fenced block',
  async read(text, { readInner }) {
    // A few short blocks may come first, such as the command whose output follows.
    for (let from = 0; ; ) {
      const opening = OPENING.exec(text.slice(from, MAX_PROSE_CHARS));
      if (!opening) return undefined;
      const [line, marks, language] = opening;
      const start = from + opening.index + line.length;
      const closing = new RegExp(`(?<=\\n)${marks}+[ \\t]*\\r?(?:\\n|$)`, 'g');
      closing.lastIndex = start;
      const end = closing.exec(text)?.index ?? text.length;
      const after = closing.lastIndex || text.length;
      const prose = `${text.slice(0, start - line.length).trim()}\n${text.slice(after).trim()}`.trim();
      if (isMostOf(end - start, prose) && (language || end < text.length)) {
        const inner = await readInner(text.slice(start, end), language?.toLowerCase() || undefined);
        if (inner.kind === 'text')
          return inner.format === 'text' && !inner.notes ? undefined : inPlace(inner, text, start, end);
        return { ...inner, prose: [prose, inner.prose].filter(Boolean).join('\n') || undefined };
      }
      from = after;
    }
  },
};

/** The whole text, with its own headings, and the block's sections and lines moved down to where the block stands. */
function inPlace(inner: TextReading & Recognised, text: string, start: number, end: number): Recognised {
  const shift = countBreaks(text, start);
  const { sections, highlights, ancestors } = inner;
  const whole =
    text.slice(0, start) +
    inner.text +
    (inner.text.endsWith('\n') || end === text.length ? '' : '\n') +
    text.slice(end);
  return {
    ...inner,
    text: whole,
    sections() {
      const outer = sectionsUnder(headingsOf(whole), countLines(whole));
      const depth = outer.findLast((one) => one.start <= shift)?.level ?? 0;
      const moved = (sections?.() ?? []).map((one) => ({
        ...one,
        level: one.level + depth,
        start: one.start + shift,
        end: one.end + shift,
      }));
      return [...outer, ...moved].sort((one, other) => one.start - other.start);
    },
    highlights:
      highlights &&
      (() =>
        highlights().map((group) => ({
          ...group,
          lines: group.lines.map((one) => ({ ...one, line: one.line + shift })),
        }))),
    ancestors: ancestors && ((line) => ancestors(line - shift)),
  };
}
