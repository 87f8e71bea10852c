const WORDS =
  `add allow avoid broken buffer build cache check client config crash default deprecate docs empty error event fix
flag handle header hook index layout limit list lock memory merge mode module null option parser path plugin query queue race
refactor release remove render request retry route schema server state stream support test timeout type update use value warning
when with worker the a in on for after before`.split(/\s+/);

/** The same numbers for the same seed. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * limit);
  }

  oneOf<T>(items: readonly T[]): T {
    return items[this.below(items.length)] as T;
  }

  words(count: number): string {
    const text = Array.from({ length: count }, () => this.oneOf(WORDS)).join(' ');
    return text.charAt(0).toUpperCase() + text.slice(1);
  }

  paragraph(sentences: number): string {
    return Array.from({ length: sentences }, () => `${this.words(6 + this.below(12))}.`).join(' ');
  }

  hex(length: number): string {
    return Array.from({ length }, () => this.below(16).toString(16)).join('');
  }

  date(): string {
    return new Date(Date.UTC(2025, 0, 1) + this.below(31_000_000) * 1000).toISOString().replace('.000', '');
  }
}
