#include "hotvError.h"
#include "hotvLinearReconstructions.h"
#include "hotvTestKSpace.h"

#include <gmock/gmock.h>

namespace hotv::test
{
namespace
{

using namespace detail;

/** Random samples in two frames, some of them not measured. Cartesian ones have whole lines along the first axis. */
KSpace MakeRandomScan(const Coordinates& size, bool isCartesian, bool isStack = false)
{
  const Grid image{{size[0], size[1], size[2], 2}};
  const Grid grid = isCartesian ? image : Grid{{30, 4, 1, 2}};
  KSpace scan{MakeNoise(grid, 6), {}, image, MakeNoise(Grid{size}, 6, 2)};
  Random random(3);
  for (Index row = 1; row < grid.GetNumberOfRows(); ++row)
    for (int c = 0, isLeft = random.NextUniform() < 0.3 ? 1 : 0; c < 6 * isLeft; ++c)
      std::fill_n(scan.samples.GetComponent(c) + row * grid.size[0], grid.size[0], 0.0F);
  if (isCartesian)
    return scan;
  scan.trajectory = Field(grid, 3);
  for (int a = 0; a < 3; ++a)
    for (float& k : std::span(scan.trajectory.GetComponent(a), scan.trajectory.GetComponent(a + 1)))
    {
      k = size[a] > 1 ? static_cast<float>((random.NextUniform() - 0.5) * static_cast<double>(size[a])) : 0;
      k = a == 2 && isStack ? std::floor(k) : k;
    }
  return scan;
}

std::vector<KSpace> MakeRandomScans()
{
  return {MakeRandomScan({16, 23, 1, 1}, true), MakeRandomScan({9, 6, 5, 1}, true),
          MakeRandomScan({32, 27, 1, 1}, false), MakeRandomScan({13, 10, 9, 1}, false),
          MakeRandomScan({12, 12, 6, 1}, false, true)};
}

std::complex<double> SumDirectly(const KSpace& scan, const Field& image, Index sample, int coil)
{
  const Grid& frame = scan.sensitivities.GetGrid();
  const Coordinates index = scan.samples.GetGrid().ToCoordinates(sample);
  std::complex<double> sum;
  ForEachVoxel(frame.size,
               [&](const Coordinates& at)
               {
                 double cycles = 0;
                 for (int a = 0; a < 3; ++a)
                 {
                   const Index center = frame.size[a] / 2;
                   const double k = scan.IsCartesian() ? static_cast<double>(index[a] - center)
                                                       : scan.trajectory.GetComponent(a)[sample];
                   cycles += k * static_cast<double>(at[a] - center) / static_cast<double>(frame.size[a]);
                 }
                 const Index i = frame.ToOffset(at);
                 sum += std::polar(1.0, -2 * std::numbers::pi * cycles) *
                        std::complex<double>(GetCoil(scan.sensitivities, coil)[i] *
                                             GetCoil(image)[i + index[3] * frame.GetNumberOfVoxels()]);
               });
  return sum / std::sqrt(frame.GetNumberOfVoxels());
}

TEST(Encoding, IsTheDirectSumToItsStatedAccuracy)
{
  for (const KSpace& scan : MakeRandomScans())
  {
    const LinearOperatorPointer encoding = MakeEncodingOperator(scan);
    const Field image = MakeNoise(scan.GetImageGrid(), 2, 4);
    Field values = encoding->MakeRange();
    encoding->Forward(image, values);
    Field expected = values;
    const Mask measured = FindMeasured(scan.samples);
    for (int coil = 0; coil < 3; ++coil)
      for (Index i = 0, next = 0; i < std::ssize(measured); ++i)
        if (measured[i] != 0)
          GetCoil(expected, coil).Set(next++, std::complex<float>(SumDirectly(scan, image, i, coil)));
    EXPECT_LT(GetRMSDifference(values, expected),
              (scan.IsCartesian() ? 1e-6 : 1e-3) * GetRMSDifference(encoding->MakeRange(), expected));
  }
}

TEST(Encoding, BothFormsHaveTheirAdjointsAndAgreeWithTheirData)
{
  for (KSpace& scan : MakeRandomScans())
  {
    const Field image = MakeNoise(scan.GetImageGrid(), 2, 4);
    Acquire(scan, image, 0);
    for (const SampleForm form : {SampleForm::Plain, SampleForm::Fast})
    {
      const std::shared_ptr<const Sampling> sampling = MakeSampling(scan, form);
      const EncodingOperator encoding(sampling, scan.sensitivities, 3);
      EXPECT_LT(MeasureAdjointError(encoding), 1e-4);
      Field values = encoding.MakeRange();
      encoding.Forward(image, values);
      EXPECT_LT(GetRMSDifference(values, sampling->Gather(scan.samples)), 1e-4);

      Field three = image;
      Field one = image;
      encoding.AddAdjoint(values, three);
      EncodingOperator(sampling, scan.sensitivities, 1).AddAdjoint(values, one);
      EXPECT_EQ(GetLargestDifference(one, three), 0);
    }
  }
}

TEST(Encoding, TheToeplitzFormIsTheNormalOperator)
{
  for (const KSpace& scan : {MakeRandomScan({32, 27, 1, 1}, false), MakeRandomScan({12, 12, 6, 1}, false, true)})
  {
    const LinearOperatorPointer encoding = MakeEncodingOperator(scan);
    const Field image = MakeNoise(scan.GetImageGrid(), 2, 4);
    Field values = encoding->MakeRange();
    encoding->Forward(image, values);
    Field expected = encoding->MakeDomain();
    encoding->AddAdjoint(values, expected);
    EXPECT_LT(GetRMSDifference(ToeplitzOperator(scan, {}, 2).Apply(image, scan.sensitivities), expected),
              2e-3 * GetRMSDifference(encoding->MakeDomain(), expected));
  }
}

TEST(KSpace, SaysWhatItExpected)
{
  const auto refuses = [](const std::string& words, const std::function<void(KSpace&)>& spoil)
  {
    KSpace scan = MakeRandomScan({32, 27, 1, 1}, false);
    spoil(scan);
    EXPECT_THAT([&] { scan.Validate(); }, ::testing::ThrowsMessage<Error>(::testing::HasSubstr(words)));
  };
  refuses("should be 32 x 27", [](KSpace& scan) { scan.sensitivities = MakeNoise({{27, 32, 1, 1}}, 6); });
  refuses("should have 3 coils", [](KSpace& scan) { scan.sensitivities = MakeNoise({{32, 27, 1, 1}}, 4); });
  refuses("trajectory should be 30 x 4", [](KSpace& scan) { scan.trajectory = MakeNoise({{30, 5, 1, 1}}, 3); });
  refuses("-16 to 16", [](KSpace& scan) { scan.trajectory.GetValues()[5] = 17; });
  refuses("should reach about 16", [](KSpace& scan) { scan.trajectory = Scale(scan.trajectory, 1.0 / 32); });
  refuses("should be finite",
          [](KSpace& scan) { scan.samples.GetValues()[5] = std::numeric_limits<float>::infinity(); });
  refuses("zero", [](KSpace& scan) { scan.samples = Scale(scan.samples, 0); });
}

} // namespace
} // namespace hotv::test
