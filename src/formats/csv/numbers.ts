export type DecimalMark = '.' | ',';

export const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?$/;

const MAX_CHARS = 60;
const UNIT = /[A-Z]{0,2}\p{Sc}|%|(?<![A-Za-z])(?:[A-Z]{3}|kr\.?|zł|Kč|Ft)(?![A-Za-z])/u;
const SIGNED = /^(?:\((?<bracketed>.+)\)|(?<sign>[-+]?) ?(?<body>.+?)(?<trailing>-?))$/;
const BODY = {
  '.': /^(\d*|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?([eE][-+]?\d+)?$/,
  ',': /^(\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d+))?([eE][-+]?\d+)?$/,
};

let currencies: Set<string> | undefined;

/** The JSON digits of a number as people write it: "(1,234.50)", "1.234,50 €", "12 %". */
export function digitsOf(cell: string, mark: DecimalMark): string | undefined {
  if (cell.length > MAX_CHARS || !/\p{Nd}/u.test(cell)) return undefined;
  // Only full-width forms are normalised: "10²" is not 102.
  const ascii = cell.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'));
  const bare = ascii.replace(unitOf(ascii), '').replace(/\s+/g, ' ').replace(/[−–]/g, '-').replaceAll('’', "'").trim();
  const { bracketed, sign, body, trailing } = SIGNED.exec(bare)?.groups ?? {};
  const [, whole, fraction, exponent = ''] = BODY[mark].exec((bracketed ?? body ?? '').trim()) ?? [];
  if ((!whole && !fraction) || (sign && trailing)) return undefined;
  const integer = whole?.replace(/\D/g, '').replace(/^0+/, '') || '0';
  return `${bracketed || trailing || sign === '-' ? '-' : ''}${integer}${fraction ? `.${fraction}` : ''}${exponent}`;
}

/** The currency or percent sign before or after a number, or nothing. */
export function unitOf(cell: string): string {
  const found = UNIT.exec(cell);
  if (!found || (/\d/.test(cell.slice(0, found.index)) && /\d/.test(cell.slice(found.index)))) return '';
  if (!/^[A-Z]{3}$/.test(found[0])) return found[0];
  currencies ??= new Set(Intl.supportedValuesOf('currency'));
  // "USD-12" is more likely a ticket than an amount.
  return currencies.has(found[0]) && cell[found.index + 3] !== '-' ? found[0] : '';
}

export function isNumber(cell: string): boolean {
  return PLAIN_NUMBER.test(cell) || (digitsOf(cell, '.') ?? digitsOf(cell, ',')) !== undefined;
}

/** What spreadsheets and statistics programs write where a number is missing. */
export function isMissing(cell: string): boolean {
  return /^(?:n\/?a|nan|null|none|\\N|[-–—?.]|--|#[A-Z/0]{3,7}[!?]?)$/i.test(cell);
}
