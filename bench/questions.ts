import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** One entry of a corpus's questions.json. */
export interface Question {
  file: string;
  /** The group that it is reported in. */
  needs: string;
  question: string;
  verb: string;
  /** `{handle}` in a string stands for the file's handle. */
  arguments: Record<string, string | number>;
  /** Regular expressions that a right reply matches, every one. */
  expect: string[];
}

export function readQuestions(corpus: string): Question[] {
  return JSON.parse(readFileSync(join(corpus, 'questions.json'), 'utf8'));
}

export function argumentsOf({ verb, arguments: args }: Question, handle: string): object {
  const filled = JSON.parse(JSON.stringify(args).replaceAll('{handle}', handle));
  return verb === 'sql' ? filled : { handle, ...filled };
}

export function isAnsweredBy({ expect }: Question, text: string): boolean {
  return expect.every((pattern) => new RegExp(pattern).test(text));
}

/** A count, a filter or an order is right only if every row was seen. A look-up needs only its own passage. */
export function needsAllRows({ verb, arguments: { selector } }: Question): boolean {
  return verb !== 'search' && !/^#|^\$[\w.]*$/.test(String(selector));
}
