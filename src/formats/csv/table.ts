import { type JsonObject, Numeral } from '../../json/value.ts';
import { Records } from '../blocks.ts';
import type { Rows, Source, StreamReading } from '../format.ts';
import { share } from '../lines.ts';
import { type Column, decideColumns } from './columns.ts';
import type { Layout } from './layout.ts';
import { isMissing, isNumber } from './numbers.ts';
import { cellsOf, splitter } from './records.ts';

const MAX_FOOTER_RECORDS = 5;
const TOTAL = /^\W*(?:(?:grand |sub)?totals?|sum|summe|gesamt|totale|totaal|suma|итого|всего|合計|合计|总计)[\s:*]*$/i;

/** The rows of a source whose first row is at the byte `start`. */
export function readTable(source: Source, start: number, layout: Layout): StreamReading | undefined {
  const { separator, header } = layout;
  const records = new Records(source, start, splitter(separator, header));
  const cellsAt = (index: number): string[] => cellsOf(records.at(index), separator);
  const sampled = [...records.sample()].map(([index, record]) => ({ index, cells: cellsOf(record, separator) }));
  if (!layout.declared && share(sampled, ({ cells }) => cells.length === 1) > 0.25) return undefined;

  const written = header === undefined ? cellsAt(0).map(() => '') : cellsOf(header, separator);
  const notes = header === undefined ? ['No header row was found, so the columns are named by position.'] : [];
  const from = header !== undefined && isUnitsRow(sampled.slice(0, 20).map(({ cells }) => cells)) ? 1 : 0;
  if (from > 0) notes.push(`The row under the header holds units and is left out: ${records.at(0)}`);
  let to = records.length;
  const lowest = Math.max(from + 1, to - MAX_FOOTER_RECORDS);
  while (written.length > 2 && to > lowest && cellsAt(to - 1).length === 1) to--;
  const below = Array.from({ length: records.length - to }, (_, offset) => records.at(to + offset));

  const sample = sampled.filter(({ index }) => index >= from && index < to);
  const distinct = written.map((_, column) =>
    [...new Set(sample.map(({ cells }) => cells[column] ?? ''))].filter(Boolean),
  );
  const columns = decideColumns(distinct, separator);
  const nameOf = namer(written);
  const shown = written.flatMap((name, column) => (name || distinct[column]?.length ? [nameOf(column)] : []));
  const parse = rowParser(separator, columns, nameOf, shown);

  if (to - from > 1 && cellsAt(to - 1).some((cell) => TOTAL.test(cell))) {
    const isSum = addsUp(records.rows(parse, from, to - 1), parse(records.at(to - 1)));
    notes.push(
      isSum
        ? `The last row is a total and is left out: ${records.at(--to)}`
        : 'The last row may be a total, and counts as a row.',
    );
  }
  const ragged = sample.find(
    ({ index, cells }) => index < to && (cells.length < shown.length || cells.slice(written.length).some(Boolean)),
  );
  if (ragged) {
    const counts = `Row ${ragged.index - from + 1} has ${ragged.cells.length} cells for ${written.length} columns`;
    notes.push(`${counts}. In such rows missing cells are null, and extra ones are ${nameOf(written.length)} and on.`);
  }
  for (const [index, column] of columns.entries())
    notes.push(...column.notes.map((note) => `${nameOf(index)} ${note}.`));
  const prose = [...layout.above.split(/[\r\n]/), ...below].map((line) =>
    cellsOf(line, separator).filter(Boolean).join(`${separator} `),
  );
  return { rows: records.rows(parse, from, to), prose: prose.filter(Boolean).join('\n') || undefined, notes };
}

/** Gives every position a name of its own, also past the header's end. */
function namer(written: string[]): (column: number) => string {
  const wanted = written.map((name) => name.replace(/\s+/g, ' ').trim());
  const taken = new Set(wanted);
  const uses = new Map<string, number>();
  const names: string[] = [];
  return (column) => {
    while (names.length <= column) {
      const base = wanted[names.length] || `column_${names.length + 1}`;
      let [name, use] = [base, uses.get(base) ?? (wanted[names.length] || !taken.has(base) ? 0 : 1)];
      if (use++ > 0) for (name = `${base}_${use}`; taken.has(name); ) name = `${base}_${++use}`;
      uses.set(base, use);
      taken.add(name);
      names.push(name);
    }
    return names[column] as string;
  };
}

function rowParser(
  separator: string,
  columns: Column[],
  nameOf: (column: number) => string,
  shown: string[],
): (record: string) => JsonObject {
  // Copying one object gives all rows one hidden class, and makes even `__proto__` an ordinary key.
  const blank: JsonObject = Object.fromEntries(shown.map((name) => [name, null]));
  const converters = columns.map(({ convert }) => convert);
  return (record) => {
    const cells = cellsOf(record, separator);
    const row = { ...blank };
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      const convert = converters[column];
      if (cell) row[nameOf(column)] = convert ? convert(cell) : cell;
    }
    return row;
  };
}

/** Words above every column of numbers, and nothing but brackets above the others. */
function isUnitsRow([first = [], ...rest]: string[][]): boolean {
  const numeric = first.map((_, column) => rest.length > 1 && rest.every((cells) => isNumber(cells[column] ?? '')));
  const fits = first.every((cell, column) => (numeric[column] ? !isNumber(cell) : /^(?:|-|[([].*[)\]])$/.test(cell)));
  return fits && first.some((cell, column) => numeric[column] && cell !== '' && (cell === '-' || !isMissing(cell)));
}

function addsUp(rows: Rows, last: JsonObject): boolean {
  const amount = (value: unknown): number => Number(value instanceof Numeral ? value.digits : value);
  const remainders = new Map(
    Object.entries(last)
      .map(([name, value]) => [name, amount(value)] as const)
      .filter(([, total]) => total),
  );
  rows.each((row) => {
    for (const [name, left] of remainders) remainders.set(name, left - (amount(row[name]) || 0));
  });
  return [...remainders].some(([name, left]) => Math.abs(left) <= Math.abs(amount(last[name])) * 1e-4);
}
