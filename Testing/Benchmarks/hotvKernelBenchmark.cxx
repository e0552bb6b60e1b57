// The cost of one iteration of each tuned kernel, beside a plain pass over as much memory and beside the plain form.
// Usage: hotv-benchmark-kernels IMAGE THREADS [options of Google Benchmark]

#include "detail/hotvGaussianDataTerm.h"
#include "detail/hotvSliceSource.h"
#include "detail/hotvStopwatch.h"
#include "detail/hotvSweep.h"
#include "detail/hotvThreads.h"
#include "hotvICTGVRegularizer.h"
#include "hotvTGVRegularizer.h"
#include "hotvTensorTGVRegularizer.h"

#include <benchmark/benchmark.h>

#include <iostream>

namespace
{

using namespace hotv;
using namespace hotv::detail;

struct Case
{
  const char* name;
  RegularizerPointer regularizer;
  int components;
  /** The primal and dual fields and the data. */
  Index floatsPerVoxel;
  bool plain = false;
  /** Whether the duals stay in single precision even if the kernel could halve them. */
  bool single = false;
  bool paired = false;
};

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
void TimeIteration(benchmark::State& state, const Field& scalar, int threads, const Case& kernel)
{
  // Each further component is the image again, a few voxels along.
  const Index voxels = scalar.GetGrid().GetNumberOfVoxels();
  Field image(scalar.GetGrid(), kernel.components);
  for (int c = 0; c < kernel.components; ++c)
    std::ranges::rotate_copy(scalar.GetValues(), scalar.GetValues().begin() + c % voxels, image.GetComponent(c));
  const GaussianDataTerm data(image);
  const auto sweep = kernel.regularizer->MakeSweep(
      {image.GetGrid(), kernel.components, nullptr, threads, kernel.plain, nullptr, false, nullptr, !kernel.single});
  std::vector<double> weights{7, 3, 7, 3};
  weights.resize(kernel.regularizer->GetNumberOfWeights());
  sweep->SetWeights(weights);
  sweep->SetImage(image);
  if (kernel.paired)
    sweep->AdaptLocalSteps(0.1);
  const std::vector<Steps> steps(
      2, {{std::vector(sweep->GetBlockNorms()[0].size(), 0.08), std::vector(weights.size(), 0.25)}, 1.85});
  Buffer memory(kernel.floatsPerVoxel * voxels);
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
  const auto tgv = std::make_shared<TGVRegularizer>();
  const std::vector<Case> kernels{{"tuned", tgv, 1, 14},
                                  {"plain", tgv, 1, 14, true},
                                  {"single", tgv, 1, 14, false, true},
                                  {"paired", tgv, 1, 14, false, true, true},
                                  {"third-order", std::make_shared<TGVRegularizer>(3), 1, 30},
                                  {"frobenius", tgv, 3, 42},
                                  {"nuclear", std::make_shared<TGVRegularizer>(2, ChannelCoupling::Nuclear), 3, 42},
                                  {"spectral", std::make_shared<TGVRegularizer>(2, ChannelCoupling::Spectral), 3, 42},
                                  {"tensor", std::make_shared<TensorTGVRegularizer>(), 6, 47},
                                  {"ictgv", std::make_shared<ICTGVRegularizer>(), 1, 27}};
  for (const Case& kernel : kernels)
    benchmark::RegisterBenchmark(kernel.name,
                                 [&](benchmark::State& state) { TimeIteration(state, image, threads, kernel); })
        ->UseManualTime()
        ->Iterations(kernel.plain ? 5 : (kernel.components == 1 ? 41 : 21))
        ->Unit(benchmark::kMillisecond);
  benchmark::RunSpecifiedBenchmarks();
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
