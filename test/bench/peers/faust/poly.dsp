// The mean of 64 saws, sixteen to the octave, each through its own swept resonant low-pass.
fi = library("filters.lib");
os = library("oscillators.lib");

voices = 64;
pitch(index) = 55 * 2.0 ^ (index / 16.0);
cutoff(index) = os.osc(0.1 + index * 0.01) * 800 + 1000;

process = sum(index, voices, fi.svf.lp(cutoff(index), 2, os.sawtooth(pitch(index)))) / voices;
