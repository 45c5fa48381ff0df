import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chords, drums, notes, pattern } from 'wavegraph';
import { assertProperty } from '../../support/property.js';
import { arbText, grid, valuesOf } from './support.js';

describe('the notation', () => {
  it.each([
    ['x [y z] ~ -', 'x _ y z . . . .'],
    ['x*3 y', 'x x x y _ _'],
    ['x *2 y * 2', 'x x y y'],
    ['[x y z]/1.5', 'x y | z x | y z'],
    ['x/2 y', 'x y | . y'],
    ['[x y]*[2 1]', 'x y y _'],
    ['x*[2,3]', 'x+x _ x x x _'],
    ['x*0 y', '. y'],
    ['<x y <z w>>', 'x | y | z | x | y | w'],
    ['<x@2 y, z w>', 'x+z | w | y+z | x+w'],
    ['<x y z>*2', 'x y | z x'],
    ['x@1.5 y', 'x _ _ y _'],
    ['x _ y __', 'x _ y _ _'],
    ['x ! ! y!2', 'x x x y y'],
    ['1 ! 3', '1 1 3'],
    ['<x y>!2 z', 'x x z | y y z'],
    ['x!2*2 y', 'x x x x y _'],
    ['x . y z . w@3 v', 'x _ _ _ y _ z _ w _ _ v'],
    ['{x y, 1 2 3}', 'x+1 y+2 | x+3 y+1'],
    ['{x@2 y}%4', 'x _ y x | _ y x _'],
    ['{x y z}%<2 4>', 'x _ y _ | y z x y'],
    ['3 .. 1 9', '3 2 1 9 _ _'],
    ['0..<1 3>', '0 _ 1 _ | 0 1 2 3'],
    ['x(5,8)', 'x . x x . x x .'],
    ['x(7,16)', 'x . . x . x . x . . x . x . x .'],
    ['x(3,8,1)', '. x . . x . . x'],
    ['x(3,8,-1)', '. . x . . x . x'],
    ['x(-3,8)', '. x x . x x . x'],
    ['x(0,2) y(2,2)', '. . y y'],
    ['[x y](3,8)', 'x . . x . . y .'],
    ['x(3,<4 8>)', 'x _ x _ x _ . . | x . . x . . x .'],
    ['bd:2 [x y]:<0 1>', 'bd:2 _ x:0 y:0 | bd:2 _ x:1 y:1'],
    ['.5 -1.25 1e2 c#3', '0.5 -1.25 100 c#3'],
    ['x\n\ty', 'x y'],
    ['', '.'],
  ])('%j', (text, expected) => {
    const bars = expected.split(' | ');
    expect(grid(pattern(text), bars[0].split(' ').length, bars.length)).toBe(expected);
  });

  it('reads arrays as it does text', () => {
    const fromArray = notes(['c3', [60, null, 'e g'], 'a*2', []]);
    expect(fromArray.events(0, 2)).toEqual(notes('c3 [60 ~ [e g]] a*2 ~').events(0, 2));
    const circle: never[] = [];
    circle.push(circle as never);
    expect(() => notes(circle)).toThrow(/nested too deeply/);
    expect(() => notes([60, NaN])).toThrow(/notes: text\[1\] must be/);
  });

  it('is as exact in bar 100,000 as in bar 0', () => {
    const [event] = pattern('<x y z>*7')
      .late(1 / 3)
      .events(100_000, 100_001);
    // The first multiple of 1/7 from 100,000 − 1/3 on is 699,998/7, and 699,998 = 3·233,332 + 2.
    expect(event).toEqual({ start: 2_100_001 / 21, end: 2_100_004 / 21, value: 'z' });
  });
});

describe('chance', () => {
  const share = (p, events: number) => p.events(0, 250).length / (250 * events);

  it('keeps its odds, and each use of it is independent', () => {
    // Of 4,000 tosses, four standard deviations are 0.032.
    const odds = [
      [pattern('x*16?'), 0.5],
      [pattern('x*16?0.1'), 0.9],
      [pattern('[x*16?]?'), 0.25],
      [pattern('x*16?').degrade().degradeBy(0.2), 0.2],
      [pattern('[x | ~ | ~ | ~]*16'), 0.25],
      [pattern('x*16').sometimesBy(0.3, (p) => p.ply(2)), 1.3],
      [pattern('x*16').sometimes((p) => p.degrade()), 0.75],
      [pattern('x').struct('x*16?').struct('x*16?'), 0.25],
    ] as const;
    for (const [p, expected] of odds) expect(Math.abs(share(p, 16) - expected)).toBeLessThan(0.032);
    expect([0, 1].map((chance) => share(pattern('x*4').degradeBy(chance), 4))).toEqual([1, 0]);
  });

  it('follows the seed and the text, but not its spacing or the other methods', () => {
    const starts = (p, seed = 0) => p.events(0, 4, { seed }).map(({ start }) => start);
    const usual = starts(drums('[hh hh]*8?').degrade());
    expect(starts(drums(' [ hh\nhh ] *8? ').sound('Rock').set({ pan: 1 }).degrade())).toEqual(
      usual,
    );
    expect(starts(drums('[hh hh]*8?').degrade(), 1)).not.toEqual(usual);
    expect(starts(drums('[sd sd]*8?').degrade())).not.toEqual(usual);
  });

  it('picks a whole choice for each bar', () => {
    const bars = grid(pattern('x y | z z'), 2, 40).split(' | ');
    expect(new Set(bars)).toEqual(new Set(['x y', 'z z']));
  });
});

describe('a mistake', () => {
  /** Where the caret is, in the line that the message shows. */
  function failureOf(build: () => unknown) {
    try {
      build();
    } catch (error) {
      const [message, line, caret] = (error as Error).message.split('\n');
      return { error, message, marked: line?.slice(caret.indexOf('^')) };
    }
    throw new Error('It did not throw');
  }

  it.each([
    [() => drums('bd [sd hh'), /^drums: "\[" is never closed/, '[sd hh'],
    [() => drums('bd sd] hh'), /"\]" has no "\[" before it/, '] hh'],
    [() => drums('<bd sd]'), /">" must come before "\]"/, ']'],
    [() => drums('bd,\n*2\nsd'), /"\*" must follow a step/, '*2'],
    [() => drums('bd | '), /a step must follow "\|"/, '| '],
    [() => drums('bd*'), /"\*" needs a number/, '*'],
    [() => drums('bd*<2 sd>'), /must be a number from 0 .* not "sd"/, 'sd>'],
    [() => drums('bd?2'), /chance .* from 0 to 1, not 2/, '2'],
    [() => drums('bd(3)'), /hits, steps and perhaps an offset/, '(3)'],
    [() => drums('bd(9,8)'), /hits must be .* to 8, not 9/, '9,8)'],
    [() => drums('bd; sd'), /";" means nothing/, '; sd'],
    [() => drums('bd snar', 'Rock'), /unknown drum "snar". Did you mean "snare"/, 'snar'],
    [() => notes('c3 <e3 h3>'), /unknown note "h3". Did you mean "b3"/, 'h3>'],
    [() => chords('C Fmj7 G'), /unknown chord "Fmj7". Did you mean "Fmaj7"/, 'Fmj7 G'],
    [() => notes('0').scale('C4:<major minr>'), /Did you mean "C4:minor"/, 'minr>'],
    [() => notes('0 1.5').scale('C:major'), /degree of a scale must be a whole/, '1.5'],
    [() => notes('c').fast('1 -2'), /^fast: n must be/, '-2'],
  ])('is named, with a caret under it: %s', (build, message, marked) => {
    expect(failureOf(build)).toMatchObject({ message: expect.stringMatching(message), marked });
  });

  it('refuses more than 10,000 events in a bar', () => {
    expect(valuesOf(pattern('x*10000'))).toHaveLength(10_000);
    expect(valuesOf(pattern('[x*3000] y z w'))).toHaveLength(3003);
    for (const text of ['x*10001', 'x*1e9', '<y [x*100]*101>', '[~ ~]*1e9*1e9']) {
      expect(() => pattern(text).events(0, 1)).toThrow(/at most 10,000 events/);
    }
    expect(() => pattern('x*100').ply(101)).toThrow(/^ply: .* 10,000 events/);
    expect(() => pattern('<y!99 x*10001>').events(99, 100)).toThrow(/bar 99/);
  });

  it('gives each step its share, however many lengths there are with no common unit', () => {
    const length = fc.integer({ min: 1e6, max: 1e9 }).map((n) => Math.sqrt(n) / 1e4);
    const law = fc.property(fc.array(length, { minLength: 50, maxLength: 200 }), (lengths) => {
      const total = lengths.reduce((sum, one) => sum + one);
      const events = pattern(lengths.map((one) => `x@${one}`).join(' ')).events(7, 8);
      expect(events).toHaveLength(lengths.length);
      events.forEach(({ start, end }, i) =>
        expect(end - start).toBeCloseTo(lengths[i] / total, 12),
      );
    });
    assertProperty(law, 5);
  });

  function expectClear(text: string) {
    try {
      pattern(text).events(0, 1);
    } catch (error) {
      expect(error).toBeInstanceOf(RangeError);
      expect((error as Error).message).toMatch(/^pattern: .+(\n {2}.*\n +\^|denser than that)$/);
    }
  }

  it('is all that any text can cause', () => {
    const piece = fc.oneof(
      fc.constantFrom(
        ...'[]<>{}(),.|~-*/@_!?%: \n',
        '..',
        'x',
        '0',
        '3',
        '-1',
        '.5',
        '1e9',
        '1e-9',
      ),
      fc.string({ unit: 'binary', maxLength: 1 }),
    );
    const soup = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));
    const damaged = fc
      .tuple(arbText, fc.nat(), piece, fc.nat(2))
      .map(([text, at, added, lost]) =>
        [...text].toSpliced(at % text.length, lost, added).join(''),
      );
    assertProperty(fc.property(fc.oneof(soup, damaged), expectClear), 1500);
  });

  it.each(
    [
      '['.repeat(50_000),
      `${'['.repeat(200)}x${']'.repeat(200)}`,
      `x${'*[x'.repeat(20_000)}`,
      `x${'?'.repeat(20_000)}`,
      `x${'*1.0000001'.repeat(90)}`,
      `x${'@1e9'.repeat(20_000)} y`,
      `x${':[1 2]'.repeat(40)}`,
      `x${'!9999'.repeat(9000)}`,
      '0..9999 '.repeat(9000),
      '0..1e9',
      'x'.repeat(200_000),
      Array.from({ length: 3000 }, (_, i) => `x@${1 + 1 / (1000 + i)}`).join(' '),
      `x${Array.from({ length: 3000 }, (_, i) => `@${1 + 1 / (1000 + i)}`).join('')} y`,
      `[x*9000]${'*1e-14'.repeat(45)}${'/1e-14'.repeat(45)}`,
      'x(3,10000) '.repeat(8000),
      'x([0 .. 999],10000,[0 .. 998])',
      `${'x'.repeat(90_000)}:[0 .. 9000]`,
      `[[${'~,'.repeat(40_000)}~] ~]*4000`,
    ].map((text) => [text.slice(0, 12), text]),
  )('or any text that is huge: %s…', (_, text) => expectClear(text));
});
