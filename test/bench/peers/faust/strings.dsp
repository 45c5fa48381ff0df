// The mean of 32 damped delay loops a semitone apart, all excited by one noise.
de = library("delays.lib");
ma = library("maths.lib");
no = library("noises.lib");
si = library("signals.lib");

strings = 32;
periodFrames(index) = ma.SR / (110 * 2.0 ^ (index / 12.0));

// The recursion itself delays by one frame.
roundTrip(index) = de.fdelay(2048, periodFrames(index) - 1) : si.smooth(0.3) * 0.98;

process = 0.01 * no.noise <: par(index, strings, + ~ roundTrip(index)) :> /(strings);
