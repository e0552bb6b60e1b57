#include "kernels/hotvTunedSweep.h"
#include "detail/hotvDifferenceTGVRegularizer.h"
#include "detail/hotvGaussianDataTerm.h"
#include "detail/hotvInstructionSets.h"
#include "hotvAnisotropicTVRegularizer.h"
#include "hotvDirectionalICTGVRegularizer.h"
#include "hotvICTGVRegularizer.h"
#include "hotvICTVRegularizer.h"
#include "hotvLaplacianTVRegularizer.h"
#include "hotvOscillationRegularizers.h"
#include "hotvRoundedTVRegularizers.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTVSumRegularizer.h"
#include "hotvTensorTGVRegularizer.h"
#include "hotvTestFields.h"
#include "stencil/hotvTGVStencil.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

struct Outcome
{
  Field image;
  Field extrapolated;
  GapParts gap;
  Movement moved;
};

enum class Path
{
  Denoising,
  Force,  ///< of the primal-dual method behind an operator
  Descent ///< of the splitting methods
};

/** Seven iterations with uneven steps. */
Outcome Iterate(const Regularizer& regularizer, const Domain& domain, Path path, bool isTuned = true)
{
  const Field data = MakeNoise(domain.grid, domain.channels, 1);
  Field force = MakeNoise(domain.grid, domain.channels, 2);
  const GaussianDataTerm term(data);
  const ImageTerms terms{&term, path == Path::Force ? &force : nullptr};
  const auto sweep = regularizer.MakeSweep(domain);
  EXPECT_EQ(dynamic_cast<TunedSweep*>(sweep.get()) != nullptr, isTuned && !domain.plain);

  const std::size_t weights = regularizer.GetNumberOfWeights();
  const auto take = [](std::vector<double> values, std::size_t count)
  {
    values.resize(count, values.back());
    return values;
  };
  const double size = sweep->GetBlockNorms()[0][0] > 5 ? 0.1 : 1;
  std::vector<Steps> steps(
      7, {{take({0.2 * size, 0.1 * size}, sweep->GetBlockNorms()[0].size()), take({0.2, 0.3, 0.1}, weights)}, 1.8});
  steps[1].sizes.primal[0] /= 2;
  steps.back().relaxation = 1;

  Outcome outcome{data, data, {}, {}};
  sweep->SetWeights(take({0.6, 0.15}, weights));
  sweep->SetImage(data);
  sweep->Iterate(std::span(steps).first(3), terms, nullptr);
  sweep->SetWeights(take({0.7, 0.2}, weights));
  sweep->Iterate(std::span(steps).subspan(3), terms, path == Path::Force ? &outcome.extrapolated : nullptr);
  if (path == Path::Descent)
  {
    outcome.extrapolated = Scale(force, 0.1);
    sweep->Iterate(std::span(steps).first(1), {nullptr, nullptr, &outcome.extrapolated}, nullptr);
    sweep->GetImageAdjoint(force);
    EXPECT_EQ(GetLargestDifference(outcome.extrapolated, force), 0);
  }
  sweep->GetImage(outcome.image);
  outcome.gap = sweep->MeasureGap(terms, 1);
  outcome.moved = sweep->MeasureMovement();
  return outcome;
}

void ExpectAlike(const Outcome& a, const Outcome& b, double tolerance)
{
  const auto expectNear = [&](double x, double y) { EXPECT_NEAR(x, y, 10 * tolerance * (1 + std::abs(y))); };
  EXPECT_LE(GetLargestDifference(a.image, b.image), tolerance);
  EXPECT_LE(GetLargestDifference(a.extrapolated, b.extrapolated), tolerance);
  expectNear(a.gap.alignment, b.gap.alignment);
  expectNear(a.gap.pointwise, b.gap.pointwise);
  expectNear(a.moved.worstSlice, b.moved.worstSlice);
  for (std::size_t block = 0; block < b.moved.blocks.primal.size(); ++block)
  {
    expectNear(a.gap.residuals[block], b.gap.residuals[block]);
    expectNear(a.moved.blocks.primal[block], b.moved.blocks.primal[block]);
  }
  for (std::size_t block = 0; block < b.moved.blocks.dual.size(); ++block)
    expectNear(a.moved.blocks.dual[block], b.moved.blocks.dual[block]);
}

TEST(TunedSweep, EqualsThePlainFormOnEveryInstructionSet)
{
  const std::vector<Grid> grids{{{1, 1, 1, 1}},
                                {{45, 1, 1, 1}},
                                {{16, 9, 1, 1}, {1, 1.5, 1, 1}},
                                {{1, 3, 1, 33}, {9, 2, 9, 1}},
                                {{19, 11, 5, 1}, {0.8, 1.2, 2, 1}},
                                {{32, 2, 2, 1}},
                                {{17, 5, 4, 3}, {1, 2, 1, 1.25}}};
  int sets = 0;
  for (const Grid& grid : grids)
    for (const int order : {1, 2})
      for (int variant = 0; variant < 12; ++variant)
      {
        const Mask mask = variant % 2 == 0 ? Mask() : MakeRandomMask(grid, 0.85);
        const int channels = variant / 2 % 2 == 0 ? 1 : 3;
        const Outcome plain =
            Iterate(TGVRegularizer(order), {grid, channels, &mask, 1, true}, static_cast<Path>(variant / 4));
        sets = 0;
        ForEachInstructionSet(
            [&](const std::string& name)
            {
              SCOPED_TRACE(::testing::Message() << name << ", " << grid.GetNumberOfVoxels() << " voxels, order "
                                                << order << ", variant " << variant);
              ExpectAlike(Iterate(TGVRegularizer(order), {grid, channels, &mask, 1}, static_cast<Path>(variant / 4)),
                          plain, 1e-5);
              ++sets;
            });
      }
  EXPECT_GE(sets, 1);
  RecordProperty("InstructionSets", sets);
}

TEST(TunedSweep, InHalfPrecisionDiffersOnlyByTheRoundingOfItsDuals)
{
  const auto check = [](const Grid& grid, int channels, ChannelCoupling coupling, const std::string& set)
  {
    SCOPED_TRACE(::testing::Message() << set << ", " << grid.GetNumberOfVoxels() << " voxels, " << coupling);
    const TGVRegularizer regularizer(2, coupling);
    const Mask mask = channels == 1 ? Mask() : MakeRandomMask(grid, 0.85);
    Domain domain{grid, channels, &mask, 1};
    const Outcome full = Iterate(regularizer, domain, Path::Denoising);
    domain.allowsHalfDuals = true;
    const Outcome half = Iterate(regularizer, domain, Path::Denoising);
    ExpectAlike(half, full, 2e-3);
    EXPECT_EQ(GetLargestDifference(half.image, full.image) > 1e-5, set.starts_with("AVX"));
    domain.threads = 3;
    ExpectAlike(Iterate(regularizer, domain, Path::Denoising), half, 0);
  };
  for (const Grid& grid : {Grid{{40, 9, 1, 1}}, Grid{{35, 30, 16, 1}, {0.8, 1.2, 2, 1}}, Grid{{7, 5, 4, 3}}})
    ForEachInstructionSet(
        [&](const std::string& set)
        {
          check(grid, 1, ChannelCoupling::Frobenius, set);
          for (const auto coupling : {ChannelCoupling::Frobenius, ChannelCoupling::Separate, ChannelCoupling::Nuclear})
            check(grid, 3, coupling, set);
        });
}

TEST(Kernels, TakeStrengthsAsThePlainFormDoes)
{
  const auto check = [](const Regularizer& regularizer, const Grid& grid, int channels, bool isTuned)
  {
    const Field strengths = MakeField(grid, [](double x, double y, double z, double t)
                                      { return 1.1 + std::sin(x + 2 * y + 3 * z + 4 * t); });
    for (const Mask& mask : {Mask(), MakeRandomMask(grid, 0.9)})
    {
      SCOPED_TRACE(regularizer.GetName());
      Domain domain{grid, channels, &mask, 1, true};
      const Field uniform = Iterate(regularizer, domain, Path::Denoising).image;
      domain.strengths = &strengths;
      const Outcome plain = Iterate(regularizer, domain, Path::Denoising);
      EXPECT_GT(GetLargestDifference(plain.image, uniform), 0.02);
      domain.plain = false;
      ForEachInstructionSet([&](const std::string&)
                            { ExpectAlike(Iterate(regularizer, domain, Path::Denoising, isTuned), plain, 1e-3); });
    }
  };
  const Grid volume{{18, 7, 6, 1}, {0.8, 1.2, 2, 1}};
  for (const Grid& grid : {Grid{{19, 31, 1, 1}}, volume, Grid{{17, 1, 5, 4}}})
    for (const int order : {1, 2, 3})
      check(TGVRegularizer(order), grid, 1, true);
  check(TGVRegularizer(2, ChannelCoupling::Nuclear), volume, 3, true);
  check(HuberTVRegularizer(0.3), volume, 2, true);
  check(ICTGVRegularizer(), volume, 1, true);
  check(LaplacianTVRegularizer(), volume, 2, false);
}

TEST(Kernels, OfTheWholeFamilyEqualThePlainForm)
{
  using enum ChannelCoupling;
  const Grid plane{{19, 31, 1, 1}, {1, 1.5, 1, 1}};
  const Grid volume{{18, 7, 6, 1}, {0.8, 1.2, 2, 1}};
  const Grid film{{17, 5, 4, 4}};
  const auto check = [](const Regularizer& regularizer, const Grid& grid, int channels, bool isTuned)
  {
    const Mask mask = MakeRandomMask(grid, 0.95);
    for (const Path path : {Path::Denoising, Path::Force, Path::Descent})
    {
      const Outcome plain = Iterate(regularizer, {grid, channels, &mask, 1, true}, path);
      ForEachInstructionSet(
          [&](const std::string& name)
          {
            SCOPED_TRACE(regularizer.GetName() + " on " + std::to_string(grid.GetNumberOfAxes()) + " axes, " + name);
            ExpectAlike(Iterate(regularizer, {grid, channels, &mask, 1}, path, isTuned), plain, 1e-3);
          });
    }
  };
  for (const Grid& grid : {plane, volume, film})
  {
    for (const ChannelCoupling coupling : {Separate, Nuclear, Spectral})
      check(TGVRegularizer(2, coupling), grid, 3, true);
    check(HuberTVRegularizer(0.3), grid, 2, true);
    check(SmoothTVRegularizer(0.3, Separate), grid, 2, true);
    check(AnisotropicTVRegularizer(), grid, 2, true);
    check(TGVRegularizer(3), grid, 1, grid.size[3] == 1);
    check(ICTGVRegularizer(), grid, 2, grid.size[2] > 1);
  }
  check(TensorTGVRegularizer(1), volume, 6, true);
  check(TensorTGVRegularizer(2), volume, 6, true);
  check(DifferenceTGVRegularizer(), volume, 2, true);

  check(TensorTGVRegularizer(2), plane, 6, false);
  check(TGVRegularizer(4, Nuclear), volume, 2, false);
  check(TVRegularizer(3), volume, 1, false);
  check(LaplacianTVRegularizer(), volume, 2, false);
  check(TVSumRegularizer(3), plane, 1, false);
  check(ICTVRegularizer(3), plane, 2, false);
  check(DirectionalICTGVRegularizer({{1, 2, 0, 0}, {1, -1, 0, 0}}), plane, 1, false);
  check(OscillationICTGVRegularizer({{0.1, 0.2, 0, 0}, {0.3, 0, 0.1, 0}}), volume, 1, false);
}

TEST(Kernels, ThreadsChangeNoBitOfTheGeneralOne)
{
  const Grid grid{{250, 170, 1, 1}};
  ExpectAlike(Iterate(ICTVRegularizer(), {grid, 1, nullptr, 3}, Path::Force, false),
              Iterate(ICTVRegularizer(), {grid, 1, nullptr, 1}, Path::Force, false), 0);
}

TEST(TunedSweep, TilesAndThreadsChangeNoBit)
{
  // Large enough for several tiles and for five threads.
  for (const Grid& grid : {Grid{{250, 170, 1, 1}}, Grid{{300, 37, 6, 1}}, Grid{{130, 11, 9, 4}}})
    for (const int order : {1, 2})
    {
      SCOPED_TRACE(::testing::Message() << grid.GetNumberOfAxes() << " axes, order " << order);
      const Mask mask = MakeRandomMask(grid, 0.97);
      const Outcome one =
          Iterate(TGVRegularizer(order), {grid, 1, &mask, 1}, order == 1 ? Path::Denoising : Path::Descent);
      ExpectAlike(
          one, Iterate(TGVRegularizer(order), {grid, 1, &mask, 2, true}, order == 1 ? Path::Denoising : Path::Descent),
          1e-5);
      for (const int threads : {2, 3, 5})
        ExpectAlike(
            Iterate(TGVRegularizer(order), {grid, 1, &mask, threads}, order == 1 ? Path::Denoising : Path::Descent),
            one, 0);
    }
}

TEST(TunedSweep, SkippingTheOutsideChangesNoBitWithin)
{
  const Grid grid{{70, 13, 9, 1}};
  Mask mask;
  ForEachVoxel(grid.size,
               [&](const Coordinates& at) { mask.push_back(at[0] > 5 * at[1] && at[0] < 12 * at[2] ? 1 : 0); });
  const auto clearOutside = [&](Field field)
  {
    for (std::size_t i = 0; i < field.GetValues().size(); ++i)
      field.GetValues()[i] *= mask[i % mask.size()] != 0 ? 1 : 0;
    return field;
  };
  const Field data = clearOutside(MakeNoise(grid, 3, 1));
  const Field force = clearOutside(MakeNoise(grid, 3, 2));
  const GaussianDataTerm term(data);
  const auto iterate = [&](ChannelCoupling coupling, const ImageTerms& terms, bool skips)
  {
    const auto sweep = TGVRegularizer(2, coupling).MakeSweep({grid, 3, &mask, 2});
    if (skips)
      sweep->SkipOutside();
    sweep->SetImage(data);
    Outcome outcome{data, data, {}, {}};
    sweep->Iterate(std::vector<Steps>(5, {{{0.2, 0.1}, {0.2, 0.3}}, 1.8}), terms,
                   terms.force != nullptr ? &outcome.extrapolated : nullptr);
    sweep->GetImage(outcome.image);
    outcome.gap = sweep->MeasureGap(terms, 1);
    outcome.moved = sweep->MeasureMovement();
    return outcome;
  };
  for (const ChannelCoupling coupling : {ChannelCoupling::Frobenius, ChannelCoupling::Nuclear})
    for (const ImageTerms& terms : {ImageTerms{&term}, ImageTerms{&term, &force}})
      ForEachInstructionSet(
          [&](const std::string& name)
          {
            SCOPED_TRACE(name);
            const Outcome skipping = iterate(coupling, terms, true);
            const Outcome whole = iterate(coupling, terms, false);
            EXPECT_GT(GetLargestDifference(whole.image, data), 0.5);
            EXPECT_EQ(GetLargestDifference(skipping.image, whole.image), 0);
            ExpectAlike(skipping, whole, 1e-6);
          });
}

TEST(SweepSchedule, KeepsWithinItsBoundOnSlots)
{
  Random random(1);
  const auto upTo = [&](std::uint64_t most) { return static_cast<Index>(1 + random.NextBits() % most); };
  for (int trial = 0; trial < 300; ++trial)
  {
    const Grid grid = Grid{{2, upTo(60), trial % 3 > 0 ? upTo(40) : 1, trial % 3 > 1 ? upTo(12) : 1}}.Normalized();
    const SweepSchedule::Shape shape{2, 7 + upTo(30), static_cast<int>(std::min(upTo(8), grid.GetNumberOfRows()))};
    const SweepSchedule schedule(SweepSchedule::GetReads(MakeTGVStencil(grid.GetNumberOfAxes(), 2)), grid,
                                 RowNeighbors(grid), shape);
    ASSERT_LE(schedule.numberOfSlots, SweepSchedule::BoundSlots(grid, shape)) << "trial " << trial;
    Index tasks = 0;
    for (const auto& phase : schedule.phases)
      for (const SweepSchedule::Part& part : phase)
        tasks += std::ssize(part.tasks);
    ASSERT_EQ(tasks, 6 * grid.GetNumberOfRows());
    const SweepSchedule paired({{0, NeighborBefore(1), NeighborBefore(2), NeighborBefore(3)}}, grid, RowNeighbors(grid),
                               shape);
    ASSERT_LE(paired.numberOfSlots, SweepSchedule::BoundSlots(grid, shape)) << "trial " << trial;
  }
}

} // namespace
} // namespace hotv::test
