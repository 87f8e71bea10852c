import { messageOf } from '../errors.ts';
import { type Json, type JsonObject, setMember } from '../json/value.ts';
import type { Format } from './format.ts';
import { keptAsText } from './plain.ts';

const MAX_CHARS = 64 * 2 ** 20;
const MAX_ENTITY_CHARS = 1000;
const ENTITY = /<!ENTITY\s+([\w.-]+)\s+(?:"([^"&<]*)"|'([^'&<]*)')\s*>/g;

/** What all the elements at one path have in common, so that they all get the same fields. */
interface Kind {
  field: string;
  repeats: boolean;
  /** Whether any of them has attributes, child elements, or text of its own. */
  attributed: boolean;
  children: Map<string, Kind>;
  textual: boolean;
  lastParent?: Element;
}

interface Element {
  tag: string;
  kind: Kind;
  attributes: [string, string][];
  content: (Element | string)[];
}

export const xml: Format = {
  name: 'XML',
  async read(original, { hint, maxDepth }) {
    if (!/^\s*<[?!\p{L}_]/u.test(original)) return undefined;
    const text = original.trim();
    const declared = text.startsWith('<?xml') || /^(?:xml|rss|atom|svg)$/.test(hint ?? '');
    if (!declared && !text.endsWith('>')) return undefined;
    if (text.length > MAX_CHARS) return keptAsText(original, 'XML over 64 MiB takes too much memory to parse');
    try {
      const top = await parse(text, maxDepth);
      // Tags that only wrap a text, as in a prompt, make no tree.
      if (!declared && [top.kind, ...top.kind.children.values()].some(({ textual }) => textual)) return undefined;
      return { kind: 'data', value: fieldsOf(top) };
    } catch (error) {
      const cause = messageOf(error).replace(/^(\d+):\d+: (.*?)\.?$/, 'line $1: $2');
      return declared ? keptAsText(original, `Not readable as XML (${cause})`) : undefined;
    }
  },
};

async function parse(text: string, maxDepth: number): Promise<Element> {
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser({ fragment: !/^<[?!]/.test(text) });
  const top: Element = { tag: '', kind: newKind(''), attributes: [], content: [] };
  const open = [top];
  const addText = (piece: string): void => {
    const element = open.at(-1) as Element;
    element.kind.textual ||= /\S/.test(piece);
    element.content.push(piece);
  };
  parser.on('doctype', (doctype) => {
    // Only short, literal entities: none that reads a file or multiplies another.
    for (const [, name = '', double, single] of doctype.matchAll(ENTITY)) {
      const value = double ?? single ?? '';
      if (value.length <= MAX_ENTITY_CHARS) parser.ENTITIES[name] = value;
    }
  });
  parser.on('opentag', ({ name: tag, attributes: written }) => {
    // An array and an object for each level of elements.
    if (open.length * 2 > maxDepth) throw new Error('nested too deeply');
    const parent = open.at(-1) as Element;
    const field = fieldName(tag, parent.tag);
    const kind = parent.kind.children.get(field) ?? newKind(field);
    const attributes = Object.entries(written).filter(([name]) => !/^xmlns(?::|$)/.test(name));
    parent.kind.children.set(field, kind);
    kind.repeats ||= kind.lastParent === parent;
    kind.attributed ||= attributes.length > 0;
    kind.lastParent = parent;
    const element = { tag, kind, attributes, content: [] };
    parent.content.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(text).close();
  return top;
}

function newKind(field: string): Kind {
  return { field, repeats: false, attributed: false, children: new Map(), textual: false };
}

/** A name that needs no quotes. A prefix is dropped where it only repeats the parent's or the name itself. */
function fieldName(name: string, parentTag: string): string {
  const [prefix, local] = name.split(':');
  const isRedundant = local && (prefix === local || prefix === 'xml' || parentTag.startsWith(`${prefix}:`));
  return (isRedundant ? local : name).replace(/[:.-]/g, '_');
}

/**
 * Text is a plain field whose attributes stand beside it (`title`, `title_type`), so that it has one name whether or
 * not a publisher adds attributes. In a list they need an object to stay together.
 */
function isPlain({ children, attributed, textual, repeats }: Kind): boolean {
  return children.size === 0 && (!attributed || (textual && !repeats));
}

function fieldsOf(element: Element): JsonObject {
  const fields: JsonObject = {};
  const add = (wanted: string, value: Json): void => {
    let name = wanted;
    while (Object.hasOwn(fields, name) || element.kind.children.has(name)) name = `_${name}`;
    setMember(fields, name, value);
  };
  for (const [name, value] of element.attributes) add(fieldName(name, element.tag), value);
  for (const child of element.content) {
    if (typeof child === 'string') continue;
    const { field, repeats } = child.kind;
    const value = isPlain(child.kind) ? textOf(child).trim() || null : fieldsOf(child);
    if (!repeats) setMember(fields, field, value);
    else if (Object.hasOwn(fields, field)) (fields[field] as Json[]).push(value);
    else setMember(fields, field, [value]);
    if (isPlain(child.kind))
      for (const [name, text] of child.attributes) add(`${field}_${fieldName(name, child.tag)}`, text);
  }
  if (hasOwnText(element)) add('text', textOf(element).trim());
  return fields;
}

function hasOwnText({ content }: Element): boolean {
  return content.some((piece) => typeof piece === 'string' && /\S/.test(piece));
}

function textOf({ content }: Element): string {
  return content.map((piece) => (typeof piece === 'string' ? piece : textOf(piece))).join('');
}
