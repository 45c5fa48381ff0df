// The mini-notation, read straight into a rhythm:
//
//   layers  = choices { "," choices }
//   choices = groups { "|" groups }
//   groups  = item { item } { "." item { item } }
//   item    = term { ("*" | "/" | ":" | "..") term | ("@" | "_" | "!" | "?") [number] | euclid }
//   euclid  = "(" choices "," choices [ "," choices ] ")"
//   term    = word | "~" | "-" | "[" layers "]" | "<" layers ">" | "{" layers "}" [ "%" term ]
import { formatCount, is, show, type Rule } from '../../graph/index.js';
import { choose, deal, nextSalt, saltOf } from './chance.js';
import { series, stack, totalWeight, type Weighted } from './combine.js';
import {
  CHANCE,
  checkStep,
  checkSteps,
  EUCLID_STEPS,
  euclidHits,
  FACTOR,
  LENGTH,
  WHOLE,
} from './numbers.js';
import { mistake, type Place, type Source } from './place.js';
import {
  fixed,
  MOST_EVENTS_IN_A_BAR,
  SILENCE,
  steady,
  tooManyValues,
  type Rhythm,
  type Step,
} from './rhythm.js';
import { FINEST, fractionOf, ONE, type Time } from './time.js';
import { euclid, fast, faster, replicate, slow, slower } from './timing.js';
import { tokensOf, valueOf, type Token } from './tokens.js';
import { joined, range } from './words.js';

/** Brackets and operators, one inside another. Each is a call deeper, both now and in a query. */
const MOST_NESTED = 100;

/** The values that all the ranges and colons of a text may spell out. */
const MOST_SPELT_OUT = 10 * MOST_EVENTS_IN_A_BAR;

/** Enough to keep nine digits of the shortest length. */
const ROUNDED_PLACES = 18;

const COPIES = is.integer({ min: 1, max: MOST_EVENTS_IN_A_BAR });
const CLOSERS: Record<string, string> = { '[': ']', '<': '>', '{': '}', '(': ')' };
const TERM_STARTS = ['word', '~', '[', '<', '{'];
const OPERATORS = ['*', '/', ':', '..', '@', '_', '!', '?', '('];

/** The steps of one layer: each of its `|` choices, and the salt that picks among them. */
interface Layer {
  readonly choices: readonly Weighted[];
  readonly salt: number;
}

/** A layer as a rhythm, once `pace` has set the speed of each choice from its number of steps. */
function play({ choices, salt }: Layer, pace = (choice: Weighted) => choice.rhythm): Rhythm {
  return choices.length === 1 ? pace(choices[0]) : choose(choices.map(pace), salt);
}

const oneStepPerBar = ({ rhythm, weight }: Weighted): Rhythm => slower(rhythm, weight);

const neverClosed = (opener: Token): RangeError =>
  mistake(opener, `"${opener.text}" is never closed`);

class Parser {
  readonly #tokens: Token[];
  #position = 0;
  #salt: number;
  #speltOut = 0;
  /** The largest unit of which every exact length so far is a multiple. */
  #unit = ONE;
  /** The brackets that are open. */
  #depth = 0;
  /** The deepest nesting within the item that is being read. */
  #height = 0;

  constructor(source: Source, salt: number) {
    this.#tokens = tokensOf(source);
    this.#salt = saltOf(source.text, salt);
  }

  all(): Rhythm {
    if (this.#tokens.length === 1) return SILENCE;
    const layers = this.#layers();
    if (this.#next.kind !== 'end') throw this.#unexpected();
    return stack(layers.map((layer) => play(layer)));
  }

  get #next(): Token {
    return this.#tokens[this.#position];
  }

  #take(): Token {
    return this.#tokens[this.#position++];
  }

  #skip(kind: string): boolean {
    return this.#next.kind === kind && Boolean(this.#take());
  }

  #unexpected(): RangeError {
    const { kind, text } = this.#next;
    const opener = Object.keys(CLOSERS).find((bracket) => CLOSERS[bracket] === kind);
    if (opener) return mistake(this.#next, `"${text}" has no "${opener}" before it`);
    if (kind === '%') return mistake(this.#next, '"%" belongs after "}", as in {a b c}%4');
    return mistake(this.#next, `${show(text)} must follow a step`);
  }

  #missingStep(): RangeError {
    const before = this.#tokens[this.#position - 1];
    if (!before || OPERATORS.includes(this.#next.kind)) return this.#unexpected();
    if (this.#next.kind === 'end' && before.kind in CLOSERS) return neverClosed(before);
    return mistake(before, `a step must follow "${before.text}". A rest is "~"`);
  }

  #separated<Item>(separator: string, read: () => Item): Item[] {
    const items = [read()];
    while (this.#skip(separator)) items.push(read());
    return items;
  }

  #layers(): Layer[] {
    return this.#separated(',', () => {
      const choices = this.#separated('|', () => this.#groups());
      return { choices, salt: choices.length > 1 ? this.#newSalt() : 0 };
    });
  }

  #newSalt(): number {
    return (this.#salt = nextSalt(this.#salt));
  }

  #groups(): Weighted {
    const groups = this.#separated('.', () => {
      const items: Weighted[] = [];
      while (TERM_STARTS.includes(this.#next.kind)) items.push(this.#item());
      if (items.length === 0) throw this.#missingStep();
      return items;
    });
    const items =
      groups.length === 1
        ? groups[0]
        : groups.map((group) => ({ rhythm: series(group), weight: ONE }));
    return { rhythm: series(items), weight: totalWeight(items) };
  }

  #item(): Weighted {
    const outerHeight = this.#height;
    this.#height = 0;
    let rhythm = this.#term();
    let weight: Time = ONE;
    while (OPERATORS.includes(this.#next.kind)) {
      if (this.#next.kind === '!') {
        const copies = this.#copies();
        [rhythm, weight] = [replicate(rhythm, copies), fractionOf(copies)];
      } else if (this.#next.kind === '@' || this.#next.kind === '_') {
        weight = this.#lengthened(weight);
        continue;
      } else rhythm = this.#operation(rhythm);
      this.#nest(++this.#height, this.#tokens[this.#position - 1]);
    }
    this.#height = Math.max(outerHeight, this.#height);
    return { rhythm, weight };
  }

  #nest(levels: number, place: Place): void {
    if (levels <= MOST_NESTED) return;
    throw mistake(place, `brackets and operators nest at most ${MOST_NESTED} deep`);
  }

  /** The number that stands right after `sign`, with no space. */
  #suffix(sign: Token, name: string, rule: Rule<number>, fallback: number): number {
    if (this.#next.kind !== 'word' || this.#next.start !== sign.end) return fallback;
    return checkStep(`the ${name} after "${sign.text}"`, this.#word(), rule);
  }

  /** `a!3` and `a ! !` are both three copies. */
  #copies(): number {
    let copies = 1;
    while (this.#next.kind === '!') copies += this.#suffix(this.#take(), 'count', COPIES, 2) - 1;
    return copies;
  }

  /** `a@3` and `a _ _` are both three steps long. */
  #lengthened(weight: Time): Time {
    const sign = this.#take();
    const longer = weight.add(this.#length(sign)).sub(ONE);
    if (longer.s > 0n && longer.n > 0n) return longer;
    throw mistake(sign, 'this leaves the step no length');
  }

  /** Many lengths with no common unit would add up to thousands of digits, so then they are rounded. */
  #length(sign: Token): Time {
    const exact = fractionOf(this.#suffix(sign, 'length', LENGTH, 2));
    const unit = this.#unit.gcd(exact);
    if (unit.d > FINEST) return exact.round(ROUNDED_PLACES);
    this.#unit = unit;
    return exact;
  }

  #operation(rhythm: Rhythm): Rhythm {
    if (this.#next.kind === '(') return this.#euclid(rhythm);
    const sign = this.#take();
    if (sign.kind === '?') {
      const chance = this.#suffix(sign, 'chance', CHANCE, 0.5);
      return deal(rhythm, fixed(chance), this.#newSalt()).rest;
    }
    const operand = this.#operand(sign);
    if (sign.kind === ':') return joined(rhythm, operand, (count) => this.#spellOut(count, sign));
    if (sign.kind === '..') return range(rhythm, operand, (count) => this.#spellOut(count, sign));
    checkSteps(`the factor after "${sign.text}"`, operand, FACTOR);
    return (sign.kind === '*' ? fast : slow)(rhythm, operand);
  }

  #operand(sign: Token): Rhythm {
    if (!TERM_STARTS.includes(this.#next.kind)) {
      throw mistake(sign, `"${sign.text}" needs a number after it`);
    }
    const outerHeight = this.#height;
    this.#height = 0;
    this.#nest(++this.#depth, sign);
    const operand = this.#term();
    this.#depth--;
    this.#height = Math.max(outerHeight, this.#height);
    return operand;
  }

  #euclid(rhythm: Rhythm): Rhythm {
    const opener = this.#next;
    const numbers = this.#bracketed().map((layer) => play(layer));
    if (numbers.length < 2 || numbers.length > 3 || numbers.includes(SILENCE)) {
      throw mistake(opener, '"(" takes hits, steps and perhaps an offset, as in bd(3,8,2)');
    }
    const [hits, steps, offsets = fixed(0)] = numbers;
    checkSteps('the steps', steps, EUCLID_STEPS);
    checkSteps('the hits', hits, euclidHits(steps));
    checkSteps('the offset', offsets, WHOLE);
    return euclid(rhythm, hits, steps, offsets);
  }

  #spellOut(count: number, sign: Token): void {
    this.#speltOut += count;
    if (count > MOST_EVENTS_IN_A_BAR || this.#speltOut > MOST_SPELT_OUT) throw tooManyValues(sign);
  }

  #word(): Step {
    const token = this.#take();
    return { value: valueOf(token.text), places: [token] };
  }

  #bracketed(): Layer[] {
    const opener = this.#take();
    this.#nest(++this.#depth, opener);
    const layers = this.#layers();
    if (!this.#skip(CLOSERS[opener.kind])) {
      const { kind, text } = this.#next;
      if (kind === 'end') throw neverClosed(opener);
      if (!Object.values(CLOSERS).includes(kind)) throw this.#unexpected();
      throw mistake(this.#next, `"${CLOSERS[opener.kind]}" must come before "${text}"`);
    }
    this.#depth--;
    this.#nest(++this.#height, opener);
    return layers;
  }

  #term(): Rhythm {
    const { kind } = this.#next;
    if (kind === 'word') return steady(this.#word());
    if (this.#skip('~')) return SILENCE;
    const layers = this.#bracketed();
    if (kind === '[') return stack(layers.map((layer) => play(layer)));
    const stepwise = stack(layers.map((layer) => play(layer, oneStepPerBar)));
    if (kind === '<') return stepwise;
    if (this.#next.kind !== '%') return faster(stepwise, layers[0].choices[0].weight);
    return fast(stepwise, checkSteps('the steps after "%"', this.#operand(this.#take()), FACTOR));
  }
}

const MOST_CHARACTERS = 100_000;

/** The rhythm that a text spells. `salt` sets its chance apart from that of the same text elsewhere. */
export function parse(source: Source, salt = 0): Rhythm {
  if (source.text.length > MOST_CHARACTERS) {
    const place = { source, start: MOST_CHARACTERS, end: source.text.length };
    throw mistake(place, `a text has at most ${formatCount(MOST_CHARACTERS)} characters`);
  }
  return new Parser(source, salt).all();
}
