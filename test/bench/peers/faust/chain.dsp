// Noise through six effects in series.
co = library("compressors.lib");
de = library("delays.lib");
fi = library("filters.lib");
ma = library("maths.lib");
no = library("noises.lib");
os = library("oscillators.lib");

halfWet(effect) = _ <: *(0.5), (effect : *(0.5)) :> _;

distortion = *(4) : min(0.8) : max(-0.8);
chorus = halfWet(de.fdelay(1024, 0.003 * ma.SR * (os.osc(1.5) + 1)));
phaser = halfWet(seq(stage, 4, fi.tf1(coefficient, 1, coefficient)))
with {
  coefficient = 0 - 0.7 * os.osc(0.5);
};
// 0.3 s at 48 kHz, less the frame that the recursion adds.
echo = halfWet(+ ~ (@(14400 - 1) : *(0.4)));
compressor = co.compressor_mono(4, -20, 0.01, 0.1);

process = 0.3 * no.noise : distortion : chorus : phaser : echo : compressor : fi.lowpass(1, 4000);
