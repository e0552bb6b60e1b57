// The peer of susceptibility mapping: the same model by the textbook primal-dual iteration, with one step for all
// unknowns, operator by operator and on the whole grid. Prints the seconds of its iterations.
// Usage: hotv-benchmark-plain-qsm PHASE MASK SECONDS TESLA WEIGHT1 WEIGHT2 ITERATIONS OUTPUT

#include "detail/hotvMorphology.h"
#include "detail/hotvPixelAccess.h"
#include "detail/hotvStopwatch.h"
#include "detail/hotvSweep.h"
#include "detail/hotvThreads.h"
#include "hotvCompactStencil.h"
#include "hotvFieldLaplacian.h"
#include "hotvImageReader.h"
#include "hotvImageWriter.h"
#include "hotvScanPreparation.h"
#include "hotvTGVRegularizer.h"

#include <iostream>

namespace
{

using namespace hotv;
using namespace hotv::detail;
using Image = itk::Image<float, 3>;

Image::Pointer Read(const char* name)
{
  const auto reader = ImageReader<Image>::New();
  reader->SetFileName(name);
  reader->Update();
  return reader->GetOutput();
}

/** result = factor * result + step * stencil(values), on the mask. */
void Apply(const CompactStencil& stencil, float step, const Field& values, const Mask& mask, float factor,
           Field& result)
{
  const Index reach = std::ranges::max(stencil.strides);
  ParallelForRanges(std::ssize(mask) - 2 * reach, 16384, 0,
                    [&, from = values.GetComponent(0), to = result.GetComponent(0)](Index begin, Index end)
                    {
                      for (Index i = begin + reach; i < end + reach; ++i)
                      {
                        float sum = 0;
                        for (int p = 0; p < CompactStencil::Pairs; ++p)
                          sum += stencil.factors[p] *
                                 (from[i + stencil.strides[p]] + from[i - stencil.strides[p]] - 2 * from[i]);
                        to[i] = static_cast<float>(mask[i]) * (factor * to[i] + step * sum);
                      }
                    });
}

void Iterate(Sweep& sweep, const FieldLaplacian& measured, const Mask& domain, int iterations)
{
  const Grid& grid = measured.laplacian.GetGrid();
  const CompactStencil laplacian = CompactStencil::MakeLaplacian(grid);
  const CompactStencil wave = CompactStencil::MakeWave(grid, {0, 0, 1});
  const float step = 1.0F / 8; // the squared norm of the whole operator is below 64
  const Steps steps{{{step, step}, {step, step}}};
  Field multiplier(grid);
  Field force(grid);
  Field image(grid);
  Field misfit(grid);
  Field work(grid);
  for (int n = 0; n < iterations; ++n)
  {
    Apply(wave, 1, multiplier, domain, 0, force);
    sweep.Iterate({&steps, 1}, {nullptr, &force}, &image);
    Apply(laplacian, step, multiplier, domain, 0, work);
    for (Index i = 0; i < std::ssize(domain); ++i)
    {
      float& old = misfit.GetComponent(0)[i];
      const float next = (old + work.GetComponent(0)[i]) / (1 + step * std::abs(measured.weights.GetComponent(0)[i]));
      work.GetComponent(0)[i] = 2 * next - std::exchange(old, next);
      multiplier.GetComponent(0)[i] -= step * measured.laplacian.GetComponent(0)[i];
    }
    Apply(wave, step, image, measured.isKnown, 1, multiplier);
    Apply(laplacian, -step, work, measured.isKnown, 1, multiplier);
  }
}

} // namespace

int main(int argc, char** argv)
try
{
  if (argc != 9)
    throw std::runtime_error(
        "usage: hotv-benchmark-plain-qsm PHASE MASK SECONDS TESLA WEIGHT1 WEIGHT2 ITERATIONS OUTPUT");
  const Image::Pointer image = Read(argv[1]);
  const Grid grid = GetGrid(*image);
  const Field given = ReadWhole(*Read(argv[2]));
  const Mask domain = Erode({given.GetValues().begin(), given.GetValues().end()}, Grid{grid.size}, 1);
  const FieldLaplacian measured =
      MeasureLaplacian(CombineEchoes(ReadWhole(*image), {}, {std::stod(argv[3])}, domain, 0), domain,
                       GyromagneticRatio * std::stod(argv[4]), 0);
  const auto sweep = TGVRegularizer().MakeSweep({grid, 1, &domain, 0, true});
  sweep->SetWeights({std::stod(argv[5]), std::stod(argv[6])});
  const Stopwatch stopwatch;
  Iterate(*sweep, measured, domain, std::stoi(argv[7]));
  std::cout << stopwatch.GetSeconds() << '\n';

  Field map(grid);
  sweep->GetImage(map);
  std::ranges::copy(map.GetValues(), image->GetBufferPointer());
  const auto writer = ImageWriter<Image>::New();
  writer->SetInput(image);
  writer->SetFileName(argv[8]);
  writer->SetOverwrite(true);
  writer->Write();
}
catch (const std::exception& error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
