/** worklet.ts with all that it imports. The build fills it in. */
declare const WORKLET_SOURCE: string;

const loaded = new WeakMap<BaseAudioContext, Promise<void>>();

async function addModule(context: BaseAudioContext): Promise<void> {
  if (!context.audioWorklet)
    throw new Error('wavegraph needs an AudioWorklet, which a page has only on https or localhost');
  const url = URL.createObjectURL(new Blob([WORKLET_SOURCE], { type: 'text/javascript' }));
  try {
    await context.audioWorklet.addModule(url);
  } catch (cause) {
    const remedy = 'A Content-Security-Policy must allow blob: in script-src';
    throw new Error(`wavegraph cannot load its AudioWorklet. ${remedy}`, { cause });
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** Teaches a context our processor, once. */
export function loadWorklet(context: BaseAudioContext): Promise<void> {
  if (!loaded.has(context)) loaded.set(context, addModule(context));
  return loaded.get(context)!;
}
