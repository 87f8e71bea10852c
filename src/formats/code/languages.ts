import { headLines } from '../lines.ts';

export interface Language {
  name: string;
  /** Grammars to try, until one parses the text without a fault. */
  grammars: string[];
  hints: string[];
  /** Lines that are typical of it. */
  signs: RegExp;
}

const SCRIPT_SIGNS =
  /^import .*(?:from )?['"];?$|^\} from ['"]|^export (?:default|const|function|class|async|interface|type|enum|abstract|\{|\*)|^\s*(?:const|let|var) [\w${[][^=]*= |^\s*(?:async )?function\*? ?[\w$]*\(|^module\.exports|^['"]use strict|\) => |^(?:interface|class) \w+.*\{$| [!=]== |^\s*constructor\(/;
const C_SIGNS =
  /^# ?(?:include [<"]|define \w|ifn?def \w|pragma |endif)|^(?:typedef|template ?<|using namespace)|^(?:static |inline |extern |const |unsigned )*(?:void|int|char|bool|double|size_t|struct \w+) [*&]*[\w:]+\(|\bstd::\w+.*;$|^\s*(?:public|private):$/;

const LANGUAGES: Language[] = [
  {
    name: 'TypeScript',
    grammars: ['typescript', 'tsx'],
    hints: ['ts', 'mts', 'cts', 'tsx', 'typescript'],
    signs: SCRIPT_SIGNS,
  },
  { name: 'JavaScript', grammars: ['tsx'], hints: ['js', 'mjs', 'cjs', 'jsx', 'javascript'], signs: SCRIPT_SIGNS },
  {
    name: 'Python',
    grammars: ['python'],
    hints: ['py', 'pyi', 'python'],
    signs:
      /^\s*(?:async )?def \w+\((?:.*:)?$|^\s*class \w+(?:\(.*\))?:$|^from [\w.]+ import |^import [\w.]+(?: as \w+)?$|^if __name__|^\s+self\.\w+ = [^;]*$|^\s*(?:elif .*|except.*):$|^#!.*python/,
  },
  {
    name: 'Go',
    grammars: ['go'],
    hints: ['go', 'golang'],
    signs: /^package \w+$|^import (?:\($|")|^func [\w(]|^type \w+ (?:struct|interface)|^\t+\w[\w, ]* := |err != nil/,
  },
  {
    name: 'Rust',
    grammars: ['rust'],
    hints: ['rs', 'rust'],
    signs:
      /^\s*(?:pub(?:\(\w+\))? )?(?:(?:async )?fn \w+[(<]|use \w+::|mod \w+(?:;| \{)|trait \w+)|^pub (?:struct|enum) |^impl[ <]|^\s*#!?\[\w|^\s*let mut /,
  },
  {
    name: 'Java',
    grammars: ['java'],
    hints: ['java'],
    signs:
      /^(?:package|import(?: static)?) [\w.*]+;$|^\s*@Override|^\s*(?:public|private|protected) [\w<>[\], .?]+ [a-z]\w*(?:\(| =|;)|^public (?:\w+ )?(?:class|interface|enum|record) .*\{$/,
  },
  {
    name: 'C#',
    grammars: ['c-sharp'],
    hints: ['cs', 'csharp', 'c#'],
    signs:
      /^using [A-Z][\w.]*;$|^namespace [A-Z][\w.]*;?$|\{ get;|^\s*\/\/\/ <summary>|^\s*(?:public|private|protected|internal) (?:[\w<>[\],.?]+ )+[A-Z]\w*(?:\(|$)/,
  },
  { name: 'C', grammars: ['cpp'], hints: ['c', 'h'], signs: C_SIGNS },
  { name: 'C++', grammars: ['cpp'], hints: ['cpp', 'cc', 'cxx', 'hpp', 'hh', 'hxx', 'c++'], signs: C_SIGNS },
];

export function languageNamed(hint: string | undefined): Language | undefined {
  return LANGUAGES.find(({ hints }) => hints.includes(hint ?? ''));
}

/** The language with the most typical lines. The parser has the last word. */
export function guessLanguage(head: string): (Language & { sure: boolean }) | undefined {
  if (/^```/m.test(head.slice(0, 2000))) return undefined;
  const lines = headLines(head, 300).filter((line) => line.length < 200 && !/^\s*(?:\*|\/\*|\/\/ )/.test(line));
  if (lines.filter((line) => /[{};:)]$/.test(line)).length < Math.max(2, lines.length / 25)) return undefined;
  const scores = LANGUAGES.map(({ signs }) => lines.filter((line) => signs.test(line)).length);
  const best = Math.max(...scores);
  const language = best >= 2 ? LANGUAGES[scores.indexOf(best)] : undefined;
  const alike = LANGUAGES.filter(({ signs }) => signs === language?.signs).map(({ name }) => name);
  return language && { ...language, name: alike.join(' or '), sure: best >= Math.max(5, lines.length / 20) };
}
