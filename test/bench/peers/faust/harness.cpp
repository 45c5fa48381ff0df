// Times the Faust class `mydsp` from "program.h".
// Usage: harness SAMPLE_RATE FRAMES BLOCK_FRAMES RUNS
// Prints one line for each run: its nanoseconds, and the RMS of its output.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <vector>

#include <faust/dsp/dsp.h>
#include <faust/gui/UI.h>
#include <faust/gui/meta.h>

#include "program.h"

int main(int argc, char** argv) {
  if (argc != 5) return EXIT_FAILURE;
  const int sampleRate = std::atoi(argv[1]);
  const int frames = std::atoi(argv[2]);
  const int blockFrames = std::atoi(argv[3]);
  const int runs = std::atoi(argv[4]);

  AVOIDDENORMALS;  // Faust's own switch for flush-to-zero, which its audio drivers use too.
  std::vector<float> output(frames);

  for (int run = 0; run < runs; run++) {
    // Filling the tables is left out of the time, in Faust's favour.
    const auto program = std::make_unique<mydsp>();
    program->init(sampleRate);

    const auto start = std::chrono::steady_clock::now();
    for (int frame = 0; frame < frames; frame += blockFrames) {
      float* block = &output[frame];
      program->compute(std::min(blockFrames, frames - frame), nullptr, &block);
    }
    const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;

    double energy = 0;
    for (const double sample : output) energy += sample * sample;
    std::printf("%.0f %.9g\n", time.count(), std::sqrt(energy / frames));
  }
}
