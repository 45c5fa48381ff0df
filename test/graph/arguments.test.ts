import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import {
  defineNode,
  feedback,
  fromBuffer,
  konst,
  mix,
  noise,
  render,
  sinosc,
  stereo,
} from 'wavegraph';

const s = konst(1);
const three = fromBuffer([new Float32Array(1), new Float32Array(1), new Float32Array(1)], 48_000);

test.each([
  [
    () => sinosc(1, '440'),
    TypeError,
    'sinosc: freq must be a signal or a finite number, not "440"',
  ],
  [() => sinosc(1), TypeError, /sinosc: freq .* not undefined/],
  [() => sinosc(NaN, 1), RangeError, /sinosc: amp .* not NaN/],
  [() => s.lpf(-5), RangeError, /lpf: freq .* above 0 \(Hz\), not -5/],
  [() => noise(1, { sed: 1 }), TypeError, /noise: unknown option "sed".*seed/],
  [() => noise(1, 5), TypeError, /noise: options must be an object/],
  [() => mix(stereo(s), three), RangeError, /mix.*2.*3/],
  [() => s.trim(2, 1), RangeError, /trim: end .* at least 2/],
  [() => feedback(() => 1), TypeError, /feedback: the function must return a signal/],
  [() => render(Promise.resolve(s)), TypeError, /render: s must be .* not a promise/],
  [() => render(s, { duration: 0 }), RangeError, /zero frames/],
  [
    () =>
      render(
        s.map(() => 'x'),
        { duration: 1 },
      ),
    TypeError,
    /map: .* return a number/,
  ],
  [() => defineNode('twice', { audio: ['x'], params: ['x'] }, () => 0), TypeError, /"x" twice/],
])('bad call %# is refused clearly', (call, kind, message) => {
  expect(call).toThrow(kind);
  expect(call).toThrow(message);
});

test('an operator on a signal is an error that names the method', () => {
  expect(() => 440 + s).toThrow('a.add(b)');
  expect(() => 0.5 * s).toThrow('s.gain(0.5)');
  expect(() => `${s}`).not.toThrow();
});

test('a logged signal shows what it is, and not its graph', () => {
  expect(inspect(s.trim(0, 2).pan(0))).toBe('Signal(pan) { duration: 2, channels: 2 }');
});

test('a signal cannot be changed', () => {
  expect(() => (s.duration = 1)).toThrow(TypeError);
});

test('a render works after one that threw', () => {
  const failing = s.map(() => {
    throw new Error('mine');
  });
  expect(() => render(failing, { duration: 1 })).toThrow('mine');
  expect(render(s, { duration: 1 }).getChannelData(0).at(-1)).toBe(1);
});
