export const range = (count, make) => Array.from({ length: count }, (_, k) => make(k));

/** Endless events for `sequence`, evenly spaced. */
export const every = (seconds, signalOf) =>
  function* () {
    for (let k = 0; ; k++) yield { time: k * seconds, signal: signalOf(k) };
  };
