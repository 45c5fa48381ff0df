// The doc comments, as `npm run docs` has gathered them, laid out as text. The playground shows
// them too, so this needs no Node.js API.
import { nearest, show, Signal } from '../../graph/index.js';
import { Pattern } from '../../nodes/patterns/pattern.js';
import { slipFor } from '../terminal/hints.js';
import TOPICS from './topics.json' with { type: 'json' };

interface Row {
  readonly name: string;
  readonly text: string;
}

export interface Topic {
  readonly name: string;
  /** Where it is exported from. A type has none. */
  readonly entry?: string;
  /** Its page of the reference. */
  readonly page: string;
  readonly family: string;
  readonly signatures: readonly string[];
  readonly isMethod: boolean;
  readonly text: string;
  readonly parameters: readonly Row[];
  readonly options: readonly Row[];
  readonly members: readonly Row[];
  readonly example: string;
}

export const topics: readonly Topic[] = TOPICS;
export const PATTERN_TOPIC = topics.find(({ name }) => name === 'Pattern')!;
const WIDEST = 100;

/** Fills lines with words. `lead` starts the first, and the others are indented as far. */
function wrap(text: string, lead = ''): string {
  const { process } = globalThis as { process?: { stdout: { columns?: number } } };
  const width = Math.min(WIDEST, process?.stdout.columns || 80);
  const lines = [lead];
  for (const word of text.split(/\s+/)) {
    const line = lines.at(-1)!;
    if (line.length === lead.length) lines[lines.length - 1] += word;
    else if (line.length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(' '.repeat(lead.length) + word);
  }
  return lines.join('\n').trimEnd();
}

function list(title: string, rows: readonly Row[]): string {
  const NARROW = 28;
  const width = Math.max(
    0,
    ...rows.map(({ name }) => name.length).filter((size) => size <= NARROW),
  );
  const lines = rows.map(({ name, text }) =>
    name.length <= NARROW
      ? wrap(text, `  ${name.padEnd(width)}  `)
      : `  ${name}\n${wrap(text, ' '.repeat(width + 4))}`.trimEnd(),
  );
  return rows.length > 0 ? [title, ...lines].join('\n') : '';
}

function describe(topic: Topic): string {
  const { name, signatures, isMethod, text, example } = topic;
  return [
    signatures.join('\n') || name,
    // A list or a table keeps its lines.
    ...text.split('\n\n').map((part) => (/^\s*[-|] /m.test(part) ? part : wrap(part))),
    list('Arguments', topic.parameters),
    list('Options', topic.options),
    list('Members', topic.members),
    isMethod && `Also a method: s.${name}(…)`,
    topic.entry === 'wavegraph/testing' && `First: import { ${name} } from '${topic.entry}'`,
    topic.entry === 'wavegraph/browser' && `Only in a browser, from '${topic.entry}'`,
    example && `Example\n${example.replace(/^(?=.)/gm, '  ')}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

export function overview(): string {
  const families = new Map<string, string[]>();
  for (const { entry, family, name } of topics) {
    if (entry === 'wavegraph' || entry === 'repl') {
      families.set(family, [...(families.get(family) ?? []), name]);
    }
  }
  const rows = [...families].map(([name, names]) => ({ name, text: names.join(' ') }));
  return `${list('Everything in scope', rows)}\n\nhelp(lpf) explains one, help('filter') searches, and .help lists the commands.`;
}

function search(words: string): string {
  const found = topics.filter(
    ({ entry, name, text }) =>
      entry && `${name} ${text}`.toLowerCase().includes(words.toLowerCase()),
  );
  if (found.length === 0) {
    const names = topics.map(({ name }) => name);
    const meant = slipFor(words, names) ?? nearest(words, names);
    return `Nothing mentions ${show(words)}. Did you mean ${meant}?`;
  }
  const summary = (text: string): string => text.split(/(?<=\.)\s/)[0];
  return list(
    `These mention ${show(words)}`,
    found.map(({ name, text }) => ({ name, text: summary(text) })),
  );
}

/** `subject` is a word, a method, a signal, or one of the values of `library`. */
export function helpOn(subject: unknown, library: object): string {
  const exported = Object.entries(library).find(([, value]) => value === subject)?.[0];
  const kind = subject instanceof Pattern ? 'Pattern' : 'Signal';
  const name =
    subject instanceof Signal
      ? kind
      : (exported ?? (typeof subject === 'function' ? subject.name : subject));
  const topic = topics.find((each) => each.name === name);
  const method = PATTERN_TOPIC.members.filter((member) => member.name.split('(')[0] === name);
  // `scale` is both a function and a method of a pattern.
  const found = [topic ? describe(topic) : '', list('A method of a pattern', method)].filter(
    Boolean,
  );
  if (found.length > 0) return found.join('\n\n');
  if (typeof subject === 'string') return search(subject);
  throw new TypeError(`help: subject must be a word or one of wavegraph's own functions`);
}
