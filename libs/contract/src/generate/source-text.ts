// All text from a document reaches generated code through these, so that it stays text.

import { uniqueName } from '../unique-name.js';

/** What could end a line, or hide code from a reader. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

export const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&').replace(UNSAFE, escaped)}'`;

export const propertyKey = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : quoted(name));

/** A doc comment and its line break, or nothing. An `@` is escaped, as tools obey tags such as `@internal`. */
export function docComment(paragraphs: readonly unknown[], isDeprecated = false): string {
  const texts = paragraphs
    .filter((it) => typeof it === 'string')
    .map((it) => it.trim().replace(/(?<![\w\\])@/g, '\\@'));
  const text = [...new Set(texts), isDeprecated && '@deprecated'].filter(Boolean).join('\n\n');
  const lines = text.split(/\r\n?|\n/).map((line) => line.replace(UNSAFE, ' ').replaceAll('*/', '*\\/').trimEnd());
  if (text === '') return '';
  return lines.length === 1
    ? `/** ${lines[0]} */\n`
    : `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`;
}

const indented = (code: string): string => code.replace(/^(?=.)/gm, '  ');

export const block = (members: readonly string[]): string =>
  members.length > 0 ? `{\n${indented(members.join('\n'))}\n}` : '{}';

// Only scripts that every TypeScript version knows in a name: a newer Unicode has letters that it would refuse.
const NOT_A_LETTER = /[^A-Za-z\dÀ-ÖØ-öø-ſΑ-ΡΣ-Ωά-ώЀ-џぁ-ゖァ-ヺー\u4e00-\u9fa5가-힣]+/;

export function pascalCase(text: string): string {
  const words = text.normalize('NFC').split(NOT_A_LETTER);
  return words
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join('')
    .slice(0, 60);
}

export const kebabCase = (name: string): string => name.replace(/(?<=[\p{Ll}\d])(?=\p{Lu})/gu, '-').toLowerCase();

/** What generated code, and the code that TypeScript emits for it, needs for itself. */
const RESERVED =
  `Array AsyncIterable Boolean Buffer Command CommandHandler Date Error Function ICommandHandler IQueryHandler Implements
  Map NotImplementedException Number Object Promise Query QueryHandler Record Reflect Reply Set StreamableFile
  String Symbol Upload`.split(/\s+/);

/** Hands out names that differ in more than letter case, since some become file names. */
export class Names {
  private readonly taken = new Set<string>();

  /** `kind` completes a name that cannot stand alone. */
  take(text: string, kind: string): string {
    const name = pascalCase(text);
    const isTaken = (candidate: string): boolean =>
      RESERVED.includes(candidate) || this.taken.has(candidate.toLowerCase());
    const valid = /^(\d|$)/.test(name) ? kind + name : isTaken(name) ? name + kind : name;
    const unique = uniqueName(valid, isTaken);
    this.taken.add(unique.toLowerCase());
    return unique;
  }
}

const COMMENT_OR_TEXT = /\/\*\*[^]*?\*\/|'(?:\\.|[^'\\])*'/g;
const NAME_THAT_IS_NO_KEY = /[\p{L}\d_$]+(?![\p{L}\d_$]|[?!]?:)/gu;

/** The names that generated code refers to. */
export const namesIn = (code: string): Set<string> =>
  new Set(code.replace(COMMENT_OR_TEXT, '').match(NAME_THAT_IS_NO_KEY));
