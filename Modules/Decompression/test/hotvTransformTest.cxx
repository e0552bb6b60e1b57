#include "common/hotvBlockDCT.h"
#include "common/hotvWaveletTransform.h"
#include "hotvTestFields.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

void ExpectAdjoint(const Transform& transform, const Grid& grid)
{
  const Field x = MakeNoise(grid, 1, 1);
  const Field y = MakeNoise(grid, 1, 2);
  Field image = x;
  Field back = y;
  transform.Synthesize(image.GetValues(), 2);
  transform.ApplyAdjoint(back.GetValues(), 2);
  EXPECT_NEAR(Dot(image, y), Dot(x, back), 1e-5 * std::sqrt(Dot(image, image) * Dot(y, y)));
}

TEST(BlockDCT, IsOrthonormalAndWeavesFields)
{
  const Grid grid{{24, 32, 1, 1}};
  const BlockDCT transform(24, {1, 0, 0, 0, 1, 1});
  ExpectAdjoint(transform, grid);
  Field values = MakeNoise(grid, 1);
  transform.Synthesize(values.GetValues(), 1);
  transform.ApplyAdjoint(values.GetValues(), 1);
  EXPECT_LT(GetLargestDifference(values, MakeNoise(grid, 1)), 1e-5);

  Field mean(grid);
  mean.GetValues()[0] = 8;
  transform.Synthesize(mean.GetValues(), 1);
  const auto isTopField = [](double x, double y, auto...) { return x < 8 && y < 16 && std::fmod(y, 2) == 0 ? 1 : 0; };
  EXPECT_LT(GetLargestDifference(mean, MakeField(grid, isTopField)), 1e-6);
}

TEST(WaveletTransform, HasItsAdjointOnTilesOfAnyPlaceAndSize)
{
  for (const Wavelet wavelet : {Wavelet::LeGall53, Wavelet::Daubechies97, Wavelet::Dubuc44})
    for (const Index cut : {4, 5, 6, 17})
      ExpectAdjoint(WaveletTransform(37, {3, 1}, {{{3, 1}, {cut, 30}, 5, wavelet}, {{cut, 1}, {40, 30}, 3, wavelet}}),
                    {{37, 29, 1, 1}});
}

TEST(WaveletTransform, KeepsAConstantAndKnowsItsEnergies)
{
  const Grid grid{{128, 128, 1, 1}};
  for (const Wavelet wavelet : {Wavelet::LeGall53, Wavelet::Daubechies97, Wavelet::Dubuc44})
  {
    const WaveletTransform transform(128, {}, {{{}, {128, 128}, 3, wavelet}});
    Field flat =
        MakeField(grid, [](double x, double y, auto...) { return std::fmod(x, 8) + std::fmod(y, 8) == 0 ? 1 : 0; });
    transform.Synthesize(flat.GetValues(), 1);
    EXPECT_LT(GetLargestDifference(flat, MakeField(grid, [](auto...) { return 1; })), 1e-5);
    Field energies(grid);
    transform.GetEnergies(energies.GetValues());
    for (const Index place : {0, 1, 2, 4, 128, 129, 258, 516})
    {
      Field one(grid);
      one.GetValues()[64 * 129 + place] = 1;
      transform.Synthesize(one.GetValues(), 1);
      EXPECT_NEAR(energies.GetValues()[64 * 129 + place], Dot(one, one), 1e-4 * Dot(one, one));
    }
  }
}

} // namespace
} // namespace hotv::test
