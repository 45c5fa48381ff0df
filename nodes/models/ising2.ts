import {
  checkOne,
  defineNode,
  is,
  named,
  sumOf,
  times,
  type Param,
  type Signal,
  type Value,
} from '../../graph/index.js';
import { mix } from '../arithmetic/add.js';
import { belowNyquist, fadeShareFor } from './below-nyquist.js';
import { eigenpairs } from './eigen.js';

// The basis is |00⟩, |01⟩, |10⟩, |11⟩. An X flips one bit of a state's index, and a Z reads it.
const STATES = 4;
const FIRST = 0b10;
const SECOND = 0b01;
const spin = (state: number, bit: number): number => (state & bit ? -1 : 1);

/** The Taylor series of a step then errs by under 1e-7 up to half of Nyquist, and by 5e-4 there. */
const TAYLOR_ORDER = 12;

const mode = defineNode(
  'ising2',
  { params: ['f'], fixed: ['energy', 'weight', 'fadeShare'] },
  (k, { f, energy, weight, fadeShare }) => {
    const level = belowNyquist(k, f.mul(energy), fadeShare).mul(weight);
    return k.phase(f.mul(energy)).shift(k.of(0.25)).sine().mul(level);
  },
);

/** While H stands still, Re ψ₀ = Σ v₀²·cos(2π·λ·∫f) over its eigenvalues λ and eigenvectors v. */
function steady(f: Param, [b1, b2, x1, x2, w12]: readonly number[]): Signal {
  const hamiltonian = times(STATES, (state) => {
    const z1 = spin(state, FIRST);
    const z2 = spin(state, SECOND);
    const row = times(STATES, () => 0);
    row[state] = b1 * z1 + b2 * z2 + w12 * z1 * z2;
    row[state ^ FIRST] = x1;
    row[state ^ SECOND] = x2;
    return row;
  });
  const fadeShare = fadeShareFor(f);
  return mix(
    eigenpairs(hamiltonian).map(({ value, vector }) => mode(f, value, vector[0] ** 2, fadeShare)),
  );
}

const evolving = defineNode(
  'ising2',
  { params: ['f', 'b1', 'b2', 'x1', 'x2', 'w12'] },
  (k, { f, b1, b2, x1, x2, w12 }) => {
    const length = (...parts: Value[]): Value => sumOf(parts.map((part) => part.mul(part))).sqrt();
    // No eigenvalue exceeds the sum of the terms' norms.
    const widest = k.of(Math.PI).div(length(b1, x1).add(length(b2, x2)).add(w12.abs()));
    const step = f.mul(k.of(2 * Math.PI).div(k.sampleRate)).clamp(widest.neg(), widest);
    const flip1 = x1.mul(step);
    const flip2 = x2.mul(step);
    const diagonal = times(STATES, (state) => {
      const z1 = spin(state, FIRST);
      const z2 = spin(state, SECOND);
      return sumOf([b1.mul(z1), b2.mul(z2), w12.mul(z1 * z2)]).mul(step);
    });
    /** One entry of step·H·v. */
    const turned = (v: Value[], state: number): Value =>
      v[state]
        .mul(diagonal[state])
        .add(v[state ^ FIRST].mul(flip1).add(v[state ^ SECOND].mul(flip2)));

    const cells = times(2 * STATES, (i) => k.state(i === 0 ? 1 : 0));
    const psi = cells.map((cell) => cell.value);
    // exp(i·step·H)·ψ by Horner's rule. The real parts come first, and then the imaginary parts.
    let next = psi;
    for (let order = TAYLOR_ORDER; order >= 1; order--) {
      const real = next.slice(0, STATES);
      const imaginary = next.slice(STATES);
      next = [
        ...times(STATES, (state) => turned(imaginary, state).mul(-1 / order)),
        ...times(STATES, (state) => turned(real, state).mul(1 / order)),
      ].map((change, i) => change.add(psi[i]));
    }
    const scale = length(...next).reciprocal();
    cells.forEach((cell, i) => cell.set(next[i].mul(scale)));
    return psi[0];
  },
);

/**
 * The sound of two coupled quantum spins: Re ψ₀, where ψ' = 2πi·f·Hψ from |00⟩, and
 * H = b1·Z⊗I + b2·I⊗Z + x1·X⊗I + x2·I⊗X + w12·Z⊗Z. The norm stays 1, so it is endless and within
 * ±1.
 *
 * It has up to four partials, at f times the eigenvalues of H. With a fixed H they are exact, and
 * silent past Nyquist. If H has a signal in it, the equation is solved frame by frame, and `f` is
 * held low enough for no partial to pass Nyquist.
 *
 * @param f In Hz.
 * @param b1 The first spin's field along Z. `b2` is the second's.
 * @param x1 The first spin's field along X. `x2` is the second's.
 * @param w12 The coupling between the two.
 * @example
 * ising2(220, 1, 0.5, sinosc(0.8, 0.3), 0.4, 0.25).gain(0.3);
 */
export function ising2(f: Param, b1: Param, b2: Param, x1: Param, x2: Param, w12: Param): Signal {
  for (const [name, value] of Object.entries({ f, b1, b2, x1, x2, w12 })) {
    checkOne('ising2', name, value, is.param());
  }
  const terms = [b1, b2, x1, x2, w12];
  return terms.every((term) => typeof term === 'number')
    ? named('ising2', () => steady(f, terms))
    : evolving(f, b1, b2, x1, x2, w12);
}
