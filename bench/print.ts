export function printTable(title: string, rows: (string | number)[][], note?: string): void {
  const cells = rows.map((row) =>
    row.map((value) => (typeof value === 'number' ? value.toLocaleString('en-US') : value)),
  );
  const widths = (cells[0] ?? []).map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0)));
  const [header, ...body] = cells.map(
    (row) => `| ${widths.map((width, column) => (row[column] ?? '').padEnd(width)).join(' | ')} |`,
  );
  const rule = `|${widths.map((width) => '-'.repeat(width + 2)).join('|')}|`;
  console.log([`\n## ${title}\n`, header, rule, ...body, ...(note ? [`\n${note}`] : [])].join('\n'));
}

export const percent = (part: number, whole: number): string => `${((100 * part) / whole).toFixed(2)}%`;
export const short = (value: number, unit: string): string => `${Number(value.toPrecision(3))} ${unit}`;

/** A ratio and whether it is within its target. */
export function against(ratio: number, target: number): string[] {
  return Number.isFinite(ratio) && ratio > 0
    ? [ratio.toFixed(2), String(target), ratio <= target ? 'yes' : 'NO']
    : ['not measured', String(target), ''];
}
