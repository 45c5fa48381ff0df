// 256 harmonics at 0.1 / k over a 55 Hz fundamental with 1 Hz of vibrato.
os = library("oscillators.lib");

fundamental = os.osc(5) + 55;
harmonic(number) = os.osc(number * fundamental) * (0.1 / number);

process = sum(index, 256, harmonic(index + 1));
