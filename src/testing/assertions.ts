// Each assertion writes a few lines of code for a case, and names the judge of what they render.
import fc from 'fast-check';
import { checkOne, is } from '../../graph/index.js';
import { rounded } from './code.js';
import { firstDifference, firstExcess, loudest, steadyGrowth } from './judges.js';
import { search, type AssertOptions, type Claim, type Draw, type Effect } from './search.js';
import { arbBlockSize } from './settings.js';

const nothing = fc.constant(undefined);

/** Declares `x`, and the `options` that render `frames` frames and the tail. */
function opening({ x, sampleRate, tail }: Draw<unknown>, frames = x.frames): string[] {
  const duration = rounded((frames + 1) / sampleRate + tail, 6);
  return [
    `const x = ${x.code};`,
    `const options = { sampleRate: ${sampleRate}, duration: ${duration} };`,
  ];
}

/** Pads each input to the full length first, since most effects end when their input does. */
const RESPOND = 'const respond = (s) => render(effect(fromBuffer(render(s, options))), options);';

/**
 * Throws unless effect(a·x + b·y) is a·effect(x) + b·effect(y). The default tolerance is 1e-4.
 *
 * @example
 * assertLinear((s) => s.lpf(800));
 */
export function assertLinear(effect: Effect, options?: AssertOptions): void {
  search(LINEAR, effect, options);
}

const LINEAR: Claim<number> = {
  name: 'assertLinear',
  denial: 'is not linear',
  defaults: { tolerance: 1e-4 },
  extra: fc.constantFrom(0.5, -0.5, 0.3, 0.01),
  trial(draw) {
    // The weights add up to no more than 1, so the mixture keeps within `maxLevel`.
    const { x, y, extra: a, tolerance } = draw;
    return {
      code: [
        ...opening(draw, Math.max(x.frames, y.frames)),
        `const y = ${y.code};`,
        RESPOND,
        `const blend = (a, b) => mix(a.gain(${a}), b.gain(0.5));`,
        'const actual = respond(blend(x, y));',
        'const expected = render(blend(fromBuffer(respond(x)), fromBuffer(respond(y))));',
      ],
      judge: (results) => firstDifference(results, tolerance, Math.max(x.level, y.level)),
    };
  },
};

/**
 * Throws unless a later input gives the same output, just as much later. The default tolerance is
 * 1e-5.
 *
 * @example
 * assertTimeInvariant((s) => s.tanh().delay(0.01));
 */
export function assertTimeInvariant(effect: Effect, options?: AssertOptions): void {
  search(TIME_INVARIANT, effect, options);
}

const TIME_INVARIANT: Claim<number> = {
  name: 'assertTimeInvariant',
  denial: 'changes with time',
  defaults: { tolerance: 1e-5 },
  extra: fc.integer({ min: 1, max: 5000 }),
  trial: (draw) => ({
    code: [
      ...opening(draw, draw.x.frames + draw.extra),
      RESPOND,
      `const shift = ${draw.extra} / ${draw.sampleRate};`,
      'const actual = render(fromBuffer(respond(x.timeshift(shift))).trim(shift));',
      'const expected = respond(x);',
    ],
    judge: (results) => firstDifference(results, draw.tolerance, draw.x.level),
  }),
};

/**
 * Throws if the output depends on input that has not yet arrived. The default tolerance is 1e-6.
 *
 * @example
 * assertCausal((s) => s.lowpass({ cutoff: 500 }));
 */
export function assertCausal(effect: Effect, options?: AssertOptions): void {
  search(CAUSAL, effect, options);
}

const CAUSAL: Claim<undefined> = {
  name: 'assertCausal',
  denial: 'responds to input that has not yet arrived',
  defaults: { tolerance: 1e-6 },
  extra: nothing,
  trial(draw) {
    const { x, y, tolerance } = draw;
    return {
      code: [
        ...opening(draw, x.frames + y.frames),
        `const future = ${y.code};`,
        RESPOND,
        'const actual = respond(append(x, future));',
        `const expected = respond(x); // They must agree before frame ${x.frames}.`,
      ],
      judge: (results) => firstDifference(results, tolerance, Math.max(x.level, y.level), x.frames),
    };
  },
};

/**
 * Throws if the output is ever not finite, if a node has to reset itself, or if the output runs
 * away. It runs away if, once the input is silent, its peak rises by over `tolerance` (1e-3) in
 * each quarter of `tail`. Under a steady input of DC it must also pass 1,000 times that input.
 *
 * @example
 * assertStable((s) => s.lpf(2000, 20), { numRuns: 20 });
 */
export function assertStable(effect: Effect, options?: AssertOptions): void {
  search(STABLE, effect, options);
}

/** 60 dB. A slow fade or filter also rises under DC, but only an integrator rises this far. */
const RUNAWAY_GAIN = 1000;

const STABLE: Claim<boolean> = {
  name: 'assertStable',
  denial: 'is not stable',
  defaults: { tolerance: 1e-3, tail: 2 },
  extra: fc.boolean(),
  trial(draw) {
    const { x, extra: endsInDc, tolerance } = draw;
    const input = endsInDc ? `append(x, konst(${x.level}))` : 'x';
    const floor = endsInDc ? RUNAWAY_GAIN * x.level : 0;
    return {
      code: [...opening(draw), RESPOND, `const actual = respond(${input});`],
      judge: ({ actual }) =>
        firstExcess(actual, Number.MAX_VALUE) ?? steadyGrowth(actual, x.frames, tolerance, floor),
    };
  },
};

/**
 * Throws unless silence of any length gives exactly 0. Here `tolerance` is a plain amplitude.
 *
 * @example
 * assertSilenceInSilenceOut((s) => s.gain(20).tanh());
 */
export function assertSilenceInSilenceOut(effect: Effect, options?: AssertOptions): void {
  search(SILENT, effect, options);
}

const SILENT: Claim<undefined> = {
  name: 'assertSilenceInSilenceOut',
  denial: 'makes sound out of silence',
  defaults: { tolerance: 0 },
  extra: nothing,
  trial(draw) {
    const { x, sampleRate, tail, tolerance } = draw;
    const code = `silence(${rounded(x.frames / sampleRate + tail)}, ${x.channels})`;
    return {
      code: [
        ...opening({ ...draw, x: { ...x, code }, tail: 2 * tail }),
        'const actual = render(effect(x), options);',
      ],
      judge: ({ actual }) => firstExcess(actual, tolerance),
    };
  },
};

/**
 * Throws if the samples depend on how many are computed at a time. The default tolerance is 1e-6.
 *
 * @example
 * assertBlockSizeInvariant((s) => s.delay(0.001), { numRuns: 20 });
 */
export function assertBlockSizeInvariant(effect: Effect, options?: AssertOptions): void {
  search(BLOCK_SIZE_INVARIANT, effect, options);
}

const BLOCK_SIZE_INVARIANT: Claim<number> = {
  name: 'assertBlockSizeInvariant',
  denial: 'depends on the block size',
  defaults: { tolerance: 1e-6 },
  extra: arbBlockSize(),
  trial: (draw) => ({
    code: [
      ...opening(draw),
      `const actual = render(effect(x), { ...options, blockSize: ${draw.extra} });`,
      'const expected = render(effect(x), options);',
    ],
    judge: (results) => firstDifference(results, draw.tolerance, draw.x.level),
  }),
};

/**
 * Throws unless the very same samples come from rendering the effect twice, and from building it
 * twice.
 *
 * @example
 * assertDeterministic((s) => s.add(noise(0.01)));
 */
export function assertDeterministic(effect: Effect, options?: AssertOptions): void {
  search(DETERMINISTIC, effect, options);
}

const DETERMINISTIC: Claim<boolean> = {
  name: 'assertDeterministic',
  denial: 'gives other samples the second time',
  defaults: { tolerance: 0 },
  extra: fc.boolean(),
  trial: (draw) => ({
    code: [
      ...opening(draw),
      'const sound = effect(x);',
      'const expected = render(sound, options);',
      `const actual = render(${draw.extra ? 'effect(x)' : 'sound'}, options);`,
    ],
    judge: (results) => firstDifference(results, draw.tolerance, draw.x.level),
  }),
};

/**
 * Throws if any sample lies beyond ±`bound`. Here the inputs stay within ±1, unless `maxLevel` says
 * otherwise. The default tolerance of 1e-6 is a share of `bound`, and allows for rounding.
 *
 * @example
 * assertBounded((s) => s.gain(20).tanh(), 1, { maxLevel: 1000 });
 */
export function assertBounded(effect: Effect, bound: number, options?: AssertOptions): void {
  checkOne('assertBounded', 'bound', bound, is.number({ min: 0 }));
  const claim: Claim<undefined> = {
    name: 'assertBounded',
    denial: `goes beyond ±${bound}`,
    defaults: { tolerance: 1e-6, maxLevel: 1 },
    extra: nothing,
    trial: (draw) => ({
      code: [...opening(draw), RESPOND, 'const actual = respond(x);'],
      judge({ actual }) {
        const excess = firstExcess(actual, bound * (1 + draw.tolerance));
        return excess && `${excess} The peak is ${rounded(loudest(actual), 6)}.`;
      },
    }),
  };
  search(claim, effect, options);
}
