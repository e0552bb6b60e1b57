// The cost of one TGV2 iteration on an image, beside a plain pass over as much memory and beside the plain form.
// Usage: hotv-benchmark-kernels IMAGE THREADS [options of Google Benchmark]

#include "detail/hotvSliceSource.h"
#include "hotvGaussianDataTerm.h"
#include "hotvStopwatch.h"
#include "hotvSweep.h"
#include "hotvTGVRegularizer.h"
#include "hotvThreads.h"

#include <benchmark/benchmark.h>

#include <iostream>

namespace
{

using namespace hotv;
using namespace hotv::detail;

/** u, w, both dual fields and the data. */
constexpr Index FloatsPerVoxel = 14;

#ifdef __x86_64__
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
void AddOne(float* values, Index count)
{
  for (Index i = 0; i < count; ++i)
    values[i] += 1;
}

double GetMedian(std::vector<double> values)
{
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/** Rounds alternate between the iteration and the pass, so that both meet the same load on the machine. */
void TimeIteration(benchmark::State& state, const Field& image, int threads, bool plain)
{
  const Index voxels = image.GetGrid().GetNumberOfVoxels();
  const GaussianDataTerm data(image);
  const auto sweep = TGVRegularizer().MakeSweep({image.GetGrid(), 1, nullptr, threads, plain});
  sweep->SetWeights({7, 3});
  sweep->SetImage(image);
  const std::vector<Steps> steps(2, {{{0.15, 0.1}, {0.3, 0.3}}, 1.85});
  Buffer memory(FloatsPerVoxel * voxels);
  const Index share = (memory.size() + threads - 1) / threads;

  std::vector<double> iterations;
  std::vector<double> passes;
  std::vector<double> ratios;
  for ([[maybe_unused]] auto round : state)
  {
    const Stopwatch iteration;
    sweep->Iterate(steps, {&data}, nullptr);
    iterations.push_back(iteration.GetSeconds() / static_cast<double>(steps.size()));
    const Stopwatch pass;
    ParallelForRanges(memory.size(), share, threads,
                      [&](Index begin, Index end) { AddOne(memory.data() + begin, end - begin); });
    passes.push_back(pass.GetSeconds());
    ratios.push_back(iterations.back() / passes.back());
    state.SetIterationTime(iterations.back());
  }
  state.counters["ns_per_voxel"] = 1e9 * GetMedian(iterations) / static_cast<double>(voxels);
  state.counters["pass_ns_per_voxel"] = 1e9 * GetMedian(passes) / static_cast<double>(voxels);
  state.counters["passes"] = GetMedian(ratios);
}

Field ReadImage(const char* name)
{
  const auto source = OpenSource(name, {});
  const ImageHeader& header = source->GetHeader();
  if (header.pixel.components != 1)
    throw std::runtime_error("the image must be a scalar one");
  Field image({header.geometry.size, header.geometry.spacing});
  source->Read(0, header.geometry.GetNumberOfSlices(), {image.GetComponent(0)});
  return image;
}

} // namespace

int main(int argc, char** argv)
try
{
  benchmark::Initialize(&argc, argv);
  if (argc != 3)
    throw std::runtime_error("usage: hotv-benchmark-kernels IMAGE THREADS");
  const Field image = ReadImage(argv[1]);
  const int threads = std::max(1, std::stoi(argv[2]));
  for (const bool plain : {false, true})
    benchmark::RegisterBenchmark(plain ? "plain" : "tuned",
                                 [&, plain](benchmark::State& state) { TimeIteration(state, image, threads, plain); })
        ->UseManualTime()
        ->Iterations(plain ? 5 : 61)
        ->Unit(benchmark::kMillisecond);
  benchmark::RunSpecifiedBenchmarks();
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
