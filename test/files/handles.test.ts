import { readdirSync, readlinkSync, rmSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import * as w from 'wavegraph';
import { scratchFolder } from '../support/scratch.js';

const inFolder = scratchFolder();
let sound: w.Signal;

beforeAll(async () => {
  sound = w.readSound(await w.save(w.sinosc(0.5, 440), inFolder('in'), { duration: 1 }));
});

function openFiles() {
  return readdirSync('/proc/self/fd').filter((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(inFolder());
    } catch {
      return false; // The listing's own descriptor.
    }
  }).length;
}

const broken = (): number => {
  throw new Error('broken');
};

describe.runIf(process.platform === 'linux')('no file stays open', () => {
  const USES: Record<string, (s: w.Signal) => w.Signal> = {
    alone: (s) => s,
    'in a loop': (s) => w.loop(s.trim(0.5, 0.51), 30),
    'behind block nodes': (s) => s.speed(1.5).convolve(s.trim(0, 0.01)).pitchShift(1).gain(0.001),
    'reversed and normalized': (s) => s.reverse().normalize(0.25).add(s),
  };

  describe.each(Object.entries(USES))('%s', (_, use) => {
    test('once a sink has ended or been left', async () => {
      const signal = use(sound);
      w.render(signal, { duration: 0.1 });
      w.peak(signal, { limit: 0 });
      const [first] = w.makeSeries(signal);
      for (const [samples] of w.chunks(signal, { chunkSize: 100 })) {
        expect([samples[0], openFiles() > 0]).toEqual([first, true]);
        break;
      }
      await w.save(signal, inFolder('out'));
      expect(openFiles()).toBe(0);
    });

    test('once a sink has failed', async () => {
      const signal = use(sound);
      for (const failing of [signal.map(broken), use(sound.map(broken))]) {
        expect(() => w.render(failing)).toThrow('broken');
        expect(() => [...w.chunks(failing)]).toThrow('broken');
        await expect(w.save(failing, inFolder('out'))).rejects.toThrow('broken');
      }
      const refusing = new Writable({ write: (_, __, done) => done(new Error('refused')) });
      await expect(w.saveToStream(signal, refusing)).rejects.toThrow('refused');
      await expect(w.save(signal, inFolder('out'), { onProgress: broken })).rejects.toThrow(
        'broken',
      );
      expect(openFiles()).toBe(0);
    });

    test('once another file has turned out to be gone', async () => {
      const path = await w.save(sound, inFolder('gone'));
      const gone = w.readSound(path);
      rmSync(path);
      for (const signal of [
        w.mix(use(sound), gone),
        w.mix(gone, use(sound)),
        use(w.mix(sound, gone)),
        sound.convolve(w.mix(sound, gone)),
      ]) {
        expect(() => w.render(signal)).toThrow(/gone\.wav.*no such file/);
        expect(openFiles()).toBe(0);
      }
    });
  });

  test('behind the voice that is playing', () => {
    const counts = Array.from(w.chunks(w.loop(sound.trim(0.1, 0.12), 200)), openFiles);
    expect(Math.max(...counts)).toBe(2);
  });

  test('once an iterator has been dropped half-way', async () => {
    setFlagsFromString('--expose-gc');
    const collectGarbage = runInNewContext('gc');
    (() => void w.chunks(sound).next())();
    expect(openFiles()).toBe(1);
    await vi.waitFor(() => {
      collectGarbage();
      expect(openFiles()).toBe(0);
    }, 20_000);
  });
});
