// These run in the page, so each stands alone.
import type { Library } from './chromium.js';

/** The channels that an offline context renders from the node that `connect` gives. */
export async function renderOffline(
  connect: (context: OfflineAudioContext) => Promise<AudioNode>,
  { channels = 2, frames = 9600, sampleRate = 48_000 } = {},
) {
  const context = new OfflineAudioContext(channels, frames, sampleRate);
  (await connect(context)).connect(context.destination);
  const buffer = await context.startRendering();
  return Array.from({ length: channels }, (_, channel) => buffer.getChannelData(channel));
}

/**
 * Plays in real time into a worklet of our own, and returns the first channel of what arrived.
 * Exact zeros are left out: they are the silence before and after, and the sounds under test have
 * none.
 */
export async function record(
  perform: (destination: AudioNode) => Promise<unknown>,
): Promise<Float32Array> {
  const source = `registerProcessor('recorder', class extends AudioWorkletProcessor {
    heard = [];
    constructor() {
      super();
      this.port.onmessage = () => this.port.postMessage(Float32Array.from(this.heard));
    }
    process([[samples = []]]) {
      this.heard.push(...samples.filter((sample) => sample !== 0));
      return true;
    }
  })`;
  const context = new AudioContext({ sampleRate: 48_000 });
  await context.audioWorklet.addModule(`data:text/javascript,${encodeURIComponent(source)}`);
  const recorder = new AudioWorkletNode(context, 'recorder');
  recorder.connect(context.destination);
  await perform(recorder);
  recorder.port.postMessage('finish');
  const heard = await new Promise<MessageEvent>((resolve) => (recorder.port.onmessage = resolve));
  await context.close();
  return heard.data;
}

/** Resolves once a player has reported a stretch whose peak passes the test. */
export function hears(player: ReturnType<Library['play']>, test: (peak: number) => boolean) {
  return new Promise((resolve) => player.levels.subscribe(({ peak }) => test(peak) && resolve(0)));
}
