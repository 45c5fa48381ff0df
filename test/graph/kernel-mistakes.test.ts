import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as w from 'wavegraph';
import { assertProperty } from '../support/property.js';
import { largestError, samplesOf } from '../support/signals.js';

const TABLE = Float32Array.of(10, 20, 30, 40);
const [XS, YS] = [
  [-2, -1, 0, 1, 2, 3, 1, -3],
  [1, -1, 2, -2, 0, 3, 1, 2],
];

/** The node that a user gets by typing this expression, on two signals and the number 2. */
function nodeOf(expression: string, p: unknown = 2) {
  const body = new Function('k', '{ x, y, p, t }', `return ${expression};`);
  const node = w.defineNode('mine', { audio: ['x', 'y'], params: ['p'], tables: ['t'] }, body);
  return node(w.fromBuffer(XS), w.fromBuffer(YS), p, TABLE);
}

/** An expression as a kernel's text and as plain maths, and whether JavaScript branches in it. */
const { value } = fc.letrec((tie) => {
  const form = (kinds: string[], text, at, branches = false) =>
    fc.tuple(...kinds.map((kind) => tie(kind))).map((parts) => ({
      text: text(...parts.map((part) => part.text)),
      at: (n: number) => at(n, ...parts.map((part) => part.at(n))),
      branches: branches || parts.some((part) => part.branches),
    }));
  const [V, M] = ['value', 'mask'];
  const choose = (_, m, a, b) => (m ? a : b);
  const compared = form([V, V], (a, b) => `${a}.gt(${b})`, (_, a, b) => a > b); // prettier-ignore
  const inputs = fc.oneof(form([], () => 'x', (n) => XS[n]), form([], () => 'y', (n) => YS[n])); // prettier-ignore
  // prettier-ignore
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      inputs,
      form([V, V], (a, b) => `${a}.sub(${b})`, (_, a, b) => a - b),
      { weight: 3, arbitrary: form([M, V, V], (m, a, b) => `${m}.select(${a}, ${b})`, choose) },
      form([M, V, V], (m, a, b) => `(${m} ? ${a} : ${b})`, choose, true),
      form([M, V, V], (m, a, b) => `(() => { if (!${m}) return ${b}; return ${a}; })()`, choose, true),
    ),
    mask: fc.oneof(
      { maxDepth: 2 },
      { weight: 3, arbitrary: compared },
      form([M], (m) => `${m}.not()`, (_, m) => !m),
      form([M, M], (m, n) => `${m}.and(${n})`, (_, m, n) => m && n),
      form([M, M], (m, n) => `${m}.or(${n})`, (_, m, n) => m || n),
      form([M, M], (m, n) => `(${m} && ${n})`, (_, m, n) => m && n, true),
      form([M, M], (m, n) => `(${m} || ${n})`, (_, m, n) => m || n, true),
    ),
  };
});

test('a kernel computes what it says, or is refused with what to write instead', () => {
  const property = fc.property(value, ({ text, at, branches }) => {
    if (branches) expect(() => nodeOf(text), text).toThrow(/^mine: .*select.*and.*or.*not/);
    else expect(largestError(samplesOf(nodeOf(text)), at), text).toBe(0);
  });
  assertProperty(property, 300);
});

test.each([
  ['t.at(x)', 'toInt'],
  ['t.row(k.time)[0]', 'toInt'],
  ['x.toInt().add(y).toFloat()', 'toInt'],
  ['x.mul(y.toInt())', 'toFloat'],
  ['k.state(0).set(x.toInt())', 'toFloat'],
  ['x.gt(0).select(y.toInt(), 0)', 'toFloat'],
  ['x.toInt()', 'toFloat'],
  ['x.toInt().mul(0.5).toFloat()', 'toFloat'],
  ['x.mul(y.gt(0))', 'select'],
  ['x.mul(p.gt(0))', 'select'],
  ['k.delayLine(1).write(x.gt(0))', 'select'],
  ['x.gt(0)', 'select'],
  ['x.gt(0).and(y).select(1, 0)', 'two comparisons'],
  ['x.gt(0).or(1).select(1, 0)', 'two comparisons'],
  ['x.mul(t)', 'only with numbers.*t.at'],
  ['x.add(k.state())', 'write s.value'],
  ['k.phase(x)', 'write p.sine'],
  ['x.mul(undefined)', 'takes .k, . x, y'],
])('%s is refused, and the message says "%s"', (expression, advice) => {
  expect(() => nodeOf(expression)).toThrow(RegExp(`^mine: .*${advice}`));
});

test.each([
  ['x.mul(t.at(p))', (n) => 30 * XS[n]],
  ['x.mul(p.div(t.length))', (n) => XS[n] / 2],
  ['x.mul(t.length).add(t.at(0))', (n) => 4 * XS[n] + 10],
  ['x.toInt().and(y.gt(0)).toFloat()', (n) => (YS[n] > 0 ? XS[n] : 0)],
  ['[x.gt(0).select(1, 2), y][1]', (n) => YS[n]],
  ['x.mul(Math.abs(0) || 2) /* x.gt(0) || y */.add("x.gt(0) || y" && 0)', (n) => 2 * XS[n]],
])('%s is right, and is let through', (expression, expected) => {
  expect(largestError(samplesOf(nodeOf(expression)), expected)).toBe(0);
});

test('a signal from outside is refused, with the remedy', () => {
  const node = w.defineNode('mine', { audio: ['x'] }, (_, { x }) => x.mul(w.saw(3)));
  expect(() => node(w.saw(110))).toThrow('a signal: declare it among the params');
});

test('a Param may index a table only while it is a number', () => {
  expect(() => nodeOf('t.at(p)', w.line(0, 1, 3))).toThrow('toInt');
});
