import * as library from 'wavegraph/browser';
import { Editor } from './editor.js';
import { EXAMPLES } from './examples.js';
import { startMonitor } from './monitor.js';
import { failureOf, loadPatch } from './patch.js';
import { Stage } from './stage.js';

const DRAFT_KEY = 'wavegraph-playground';
/** How much of an endless sound is downloaded. */
const ENDLESS_SECONDS = 30;

const byId = <Kind extends HTMLElement>(id: string) => document.getElementById(id) as Kind;
const menu = byId<HTMLSelectElement>('examples');

/** A browser may refuse storage, and then the draft is only not kept. */
function withStorage<Result>(use: (storage: Storage) => Result): Result | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

const editor = new Editor(
  byId('editor'),
  withStorage((storage) => storage.getItem(DRAFT_KEY)) || EXAMPLES.get('welcome')!,
  Object.keys(library),
  (text) => {
    menu.value = '';
    withStorage((storage) => storage.setItem(DRAFT_KEY, text));
  },
);

const context = new AudioContext({ sampleRate: 48_000 });
const stage = new Stage(startMonitor(context, [byId('scope'), byId('spectrum')]), showError, say);

function say(status: string): void {
  byId('status').textContent = status;
  document.body.classList.toggle('is-playing', stage.isPlaying);
}

function showError(error: unknown): void {
  const { text, line } = failureOf(error);
  byId('error').textContent = text;
  editor.markLine(line);
}

async function attempt(action: () => Promise<void>): Promise<void> {
  byId('error').textContent = '';
  editor.markLine();
  try {
    await action();
  } catch (error) {
    showError(error);
    say(stage.isPlaying ? 'The last sound plays on' : 'Nothing is playing');
  }
}

async function download(): Promise<void> {
  const { signal, dispose } = await loadPatch(editor.text);
  dispose();
  const duration = signal.duration < Infinity ? signal.duration : ENDLESS_SECONDS;
  const link = document.createElement('a');
  link.download = `${menu.value || 'patch'}.wav`;
  link.href = URL.createObjectURL(signal.toWavBlob({ duration }));
  link.click();
  // The browser reads it some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  say(`Downloaded ${duration.toFixed(1)} s as ${link.download}`);
}

const play = () => attempt(() => stage.swapIn(loadPatch(editor.text)));
const stop = () => stage.stop();

byId('play').onclick = play;
byId('stop').onclick = stop;
byId('download').onclick = () => attempt(download);

const SHORTCUTS: Record<string, () => unknown> = { Enter: play, '.': stop };
addEventListener('keydown', (event) => {
  const action = (event.ctrlKey || event.metaKey) && SHORTCUTS[event.key];
  if (!action) return;
  event.preventDefault();
  action();
});

menu.append(...Array.from(EXAMPLES.keys(), (name) => new Option(name)));
menu.onchange = () =>
  attempt(async () => {
    const name = menu.value;
    editor.text = EXAMPLES.get(name)!;
    menu.value = name;
    stage.startAfresh();
    say(`Opened ${name}. Undo in the editor brings your text back`);
  });

if (navigator.userAgent.includes('Mac')) {
  for (const key of document.querySelectorAll('kbd')) {
    key.innerText = key.innerText.replace('Ctrl+', '⌘ ');
  }
}
