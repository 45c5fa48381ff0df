import { importPackageFile, installPackages } from './packages.js';
import { bestOfFive, FRAMES, SAMPLE_RATE, timeRender, type Peer, type Workload } from './peer.js';

/** Elementary's `el`. Its own types are not there until the benchmark installs it. */
type Library = Record<string, (...args: unknown[]) => object>;

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

const graphs: Partial<Record<Workload, (el: Library) => object>> = {
  additive(el) {
    const fundamental = el.add(55, el.cycle(5));
    const harmonic = (k: number) => el.mul(0.1 / k, el.cycle(el.mul(k, fundamental)));
    return sum(
      el,
      times(256, (index) => harmonic(index + 1)),
    );
  },

  poly(el) {
    const voices = times(64, (index) => {
      const cutoff = el.add(1000, el.mul(800, el.cycle(0.1 + 0.01 * index)));
      return el.lowpass(cutoff, 2, el.blepsaw(55 * 2 ** (index / 16)));
    });
    return el.div(sum(el, voices), voices.length);
  },

  chain(el) {
    const halfWet = (dry: object, wet: object) => el.mul(0.5, el.add(dry, wet));
    const distorted = el.max(-0.8, el.min(0.8, el.mul(4, el.mul(0.3, el.noise()))));

    const chorusFrames = el.mul(0.003 * SAMPLE_RATE, el.add(1, el.cycle(1.5)));
    const chorused = halfWet(distorted, el.delay({ size: 1024 }, chorusFrames, 0, distorted));

    const coefficient = el.mul(-0.7, el.cycle(0.5));
    const allPass = (x: object) => el.biquad(coefficient, 1, 0, coefficient, 0, x);
    const phased = halfWet(chorused, allPass(allPass(allPass(allPass(chorused)))));

    const echoFrames = 0.3 * SAMPLE_RATE;
    const echoes = el.delay({ size: echoFrames + 1 }, echoFrames, 0.4, phased);
    const echoed = halfWet(phased, el.add(phased, el.mul(0.4, echoes)));

    const compressed = el.compress(10, 100, -20, 4, echoed, echoed);
    return el.smooth(1 / (1 + (2 * Math.PI * 4000) / SAMPLE_RATE), compressed);
  },
};

/** Rendering alone: building the graph is left out, in Elementary's favour. */
export const elementary: Peer = {
  name: 'Elementary',
  async nanosecondsPerFrame(workload) {
    const graph = graphs[workload];
    if (!graph) return { missing: 'a loop with a filter in it takes a whole block to go round' };
    const missing = await installPackages();
    if (missing) return missing;

    // The renderer assigns to this property, which Node.js 20 gives no setter.
    Object.defineProperty(globalThis, 'crypto', { value: globalThis.crypto, writable: true });
    const { el } = await importPackageFile('@elemaudio/core/dist/index.js');
    const offline = await importPackageFile('@elemaudio/offline-renderer/dist/index.js');

    return bestOfFive(async () => {
      const renderer = new offline.default();
      await renderer.initialize({ numOutputChannels: 1, sampleRate: SAMPLE_RATE });
      await renderer.render(graph(el));
      const output = new Float32Array(FRAMES);
      return timeRender(`Elementary's ${workload}`, () => {
        renderer.process([], [output]);
        return output;
      });
    });
  },
};

/** A node of Elementary's takes at most eight inputs. */
function sum(el: Library, nodes: object[]): object {
  if (nodes.length <= 8) return el.add(...nodes);
  const groups = times(Math.ceil(nodes.length / 8), (i) => nodes.slice(8 * i, 8 * i + 8));
  return sum(
    el,
    groups.map((group) => el.add(...group)),
  );
}
