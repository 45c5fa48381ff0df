// Completions and hover cards, from the same doc comments as the reference.
import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { typescriptLanguage } from '@codemirror/lang-javascript';
import { syntaxTree } from '@codemirror/language';
import { hoverTooltip } from '@codemirror/view';
import * as library from 'wavegraph/browser';
import { PATTERN_TOPIC, topics, type Topic } from '../src/repl/help.js';
import { element } from './element.js';

interface Entry {
  readonly name: string;
  readonly signature: string;
  readonly text: string;
  readonly options: string;
  /** Where it is in the manual. */
  readonly topic: Topic;
}

function entryOf(topic: Topic): Entry {
  const { name, signatures, text } = topic;
  const options = topic.options.map((option) => /\w+/.exec(option.name)![0]).join(', ');
  return { name, signature: signatures[0] ?? name, text: text.split('\n\n')[0], options, topic };
}

/** `lpf(s: Signal, freq: Param)` as `.lpf(freq: Param)`. */
function asMethod(entry: Entry): Entry {
  return { ...entry, signature: `.${entry.signature.replace(/\(\s*\w+: \w+(,\s*)?/, '(')}` };
}

/** Of two with one name, such as `play`, the browser's is the later. */
const byName = (entries: Entry[]) => new Map(entries.map((entry) => [entry.name, entry]));

const available = topics.filter(
  ({ entry, name }) => entry === 'repl' || (entry !== undefined && name in library),
);

/** All that is in scope with no import. */
export const FUNCTIONS = byName(available.map(entryOf));
const METHODS = byName([
  ...available
    .filter(({ isMethod }) => isMethod)
    .map(entryOf)
    .map(asMethod),
  ...PATTERN_TOPIC.members.map(({ name, text }) => ({
    name: name.split('(')[0],
    signature: `.${name}`,
    text,
    options: '',
    topic: PATTERN_TOPIC,
  })),
]);

function cardOf({ signature, text, options, topic }: Entry): HTMLElement {
  const words = text.split('`').map((part, n) => (n % 2 ? element('code', {}, part) : part));
  const href = `./manual.html?page=reference/${topic.page}#${topic.name.toLowerCase()}`;
  return element(
    'div',
    // A click on the link must not take the focus, which would close the card first.
    { className: 'card', onmousedown: (event: Event) => event.preventDefault() },
    element('pre', {}, signature),
    element('p', {}, ...words),
    ...(options ? [element('p', {}, 'Options: ', element('code', {}, options))] : []),
    element('a', { href, target: 'manual' }, 'More in the manual'),
  );
}

const completionsOf = (entries: Map<string, Entry>, type: string): Completion[] =>
  Array.from(entries.values(), (entry) => ({ label: entry.name, type, info: () => cardOf(entry) }));

const COMPLETIONS = {
  functions: completionsOf(FUNCTIONS, 'function'),
  methods: completionsOf(METHODS, 'method'),
};

function complete(context: CompletionContext): CompletionResult | null {
  const { name } = syntaxTree(context.state).resolveInner(context.pos, -1);
  if (/String|Comment|Number|Definition/.test(name)) return null;
  const { from, text } = context.matchBefore(/\.{0,3}[\w$]*/)!;
  const word = text.replace(/^\.+/, '');
  const isMethod = text.length - word.length === 1;
  if (!isMethod && word === '' && !context.explicit) return null;
  return {
    from: from + text.length - word.length,
    options: isMethod ? COMPLETIONS.methods : COMPLETIONS.functions,
    validFor: /^[\w$]*$/,
  };
}

const hoverCards = hoverTooltip(({ state }, position, side) => {
  const { name, from, to } = syntaxTree(state).resolveInner(position, side);
  const entries = { VariableName: FUNCTIONS, PropertyName: METHODS }[name];
  const entry = entries?.get(state.sliceDoc(from, to));
  return entry ? { pos: from, end: to, create: () => ({ dom: cardOf(entry) }) } : null;
});

export const help = [typescriptLanguage.data.of({ autocomplete: complete }), hoverCards];
