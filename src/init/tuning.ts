import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type ConfigFile, readConfigFile } from '../config/file.ts';
import { defaultSettings } from '../config/settings.ts';
import type { Client } from './clients.ts';
import { quote } from './syntax/json.ts';

export interface Server {
  name: string;
  line: string[];
}

const WHOLE_FILE_TOKENS = 25_000;

/** The TOML that `init` writes for a server. Its command stays in the client's config. */
export function tuningFor({ name, line }: Server, thresholdTokens: number = defaultSettings().thresholdTokens): string {
  const lines = [
    `name = ${quote(name.toWellFormed())}`,
    `threshold_tokens = ${thresholdTokens} # larger results become cards`,
  ];
  if (/file-?system|desktop-?commander/i.test([name, ...line].join(' ')) || /^(fs|files?)$/i.test(name)) {
    lines.push(
      '',
      '# An agent must see a whole file before it edits it.',
      '[tools."read_*"]',
      `threshold_tokens = ${Math.max(WHOLE_FILE_TOKENS, thresholdTokens)}`,
    );
  }
  return `${lines.join('\n')}\n`;
}

/** Gives each server a TOML of its own. Entries with the same name and command line are one server. */
export class TomlNames {
  readonly #owners = new Map<string, Server>();

  claim(file: string, server: Server): string {
    // macOS and Windows do not tell GitHub.toml from github.toml.
    this.#owners.set(file.toLowerCase(), server);
    return file;
  }

  choose(folder: string, server: Server, client: Client, overwrite: boolean): string {
    const words = server.name.slice(0, 60).match(/[\p{L}\p{N}_]+/gu) ?? ['server'];
    const stem = words.join('-').replace(/^(con|prn|aux|nul|com\d|lpt\d)$/i, '$1-server');
    for (let attempt = 0; ; attempt++) {
      const file = join(folder, `${[stem, client.id, attempt].slice(0, attempt + 1).join('-')}.toml`);
      const owner = this.#owners.get(file.toLowerCase());
      const usable = owner ? isDeepStrictEqual(owner, server) : overwrite || !existsSync(file) || suits(file, server);
      if (usable) return this.claim(file, server);
    }
  }
}

export function readToml(file: string): ConfigFile | undefined {
  try {
    return readConfigFile(file);
  } catch {
    return undefined;
  }
}

/** Whether a file that is already there was written for this server, and not for another one or another program. */
function suits(file: string, { name, line }: Server): boolean {
  const found = readToml(file);
  if (!found) return false;
  const { upstream, name: given } = found.settings;
  if (
    upstream &&
    (upstream.kind === 'url' || (upstream.command && !isDeepStrictEqual([upstream.command, ...upstream.args], line)))
  ) {
    return false;
  }
  return given === undefined ? found.warnings.length === 0 : given === name;
}
