/** Workers and child processes run from dist/, so it is rebuilt before the tests start. */
export default async function bundle() {
  await import('../../scripts/bundle.js');
}
