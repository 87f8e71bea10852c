import { unescape as decode } from 'node:querystring';
import type { Address } from './endpoint.ts';

/** Shorter ones are words such as "v1" and "mcp", and hiding those would garble the text. */
const MIN_LENGTH = 6;

/** The function that hides whatever in an address may be a secret, for text in which a server could repeat one. */
export function secretHider({ url, headers }: Address): (text: string) => string {
  const { username, password, pathname, search } = new URL(url);
  const values = [...search.split(/[?&]/).map((pair) => pair.slice(pair.indexOf('=') + 1)), ...pathname.split('/')];
  const basic = username || password ? Buffer.from(decode(`${username}:${password}`)).toString('base64') : '';
  const words = Object.values(headers).flatMap((value) => [value, ...value.split(/[\s;,=]+/)]);
  const secrets = [username, password, basic, ...values, ...words]
    .flatMap((secret) => [secret, decode(secret), JSON.stringify(secret).slice(1, -1)])
    .filter((secret) => secret.length >= MIN_LENGTH && secret !== 'Bearer')
    .sort((a, b) => b.length - a.length);
  return (text) => secrets.reduce((hidden, secret) => hidden.replaceAll(secret, '***'), text);
}
