import { times } from '../../graph/index.js';

/** The error is squared by each sweep, so a small matrix is exact long before the last. */
const SWEEPS = 12;

/** The eigenvalues and unit eigenvectors of a small symmetric matrix, by Jacobi's rotations. */
export function eigenpairs(
  matrix: readonly (readonly number[])[],
): { value: number; vector: number[] }[] {
  const size = matrix.length;
  const rows = matrix.map((row) => [...row]);
  const vectors = times(size, (i) => times(size, (j): number => (i === j ? 1 : 0)));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (rows[p][q] === 0) continue;
        const angle = Math.atan((2 * rows[p][q]) / (rows[p][p] - rows[q][q])) / 2;
        const cosine = Math.cos(angle);
        const sine = Math.sin(angle);
        const rotate = (a: number, b: number): number[] => [
          cosine * a + sine * b,
          cosine * b - sine * a,
        ];
        for (const row of rows) [row[p], row[q]] = rotate(row[p], row[q]);
        for (const each of [rows, vectors]) {
          for (let i = 0; i < size; i++) [each[p][i], each[q][i]] = rotate(each[p][i], each[q][i]);
        }
      }
    }
  }
  return vectors.map((vector, i) => ({ value: rows[i][i], vector }));
}
