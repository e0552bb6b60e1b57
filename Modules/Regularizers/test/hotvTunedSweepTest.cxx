#include "hotvTunedSweep.h"
#include "hotvGaussianDataTerm.h"
#include "hotvInstructionSets.h"
#include "hotvTGVRegularizer.h"
#include "hotvTGVStencil.h"
#include "hotvTestFields.h"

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

/** Seven iterations with uneven steps. `withForce` takes the path of a reconstruction instead of that of denoising. */
Outcome Iterate(int order, const Domain& domain, bool withForce)
{
  const Field data = MakeNoise(domain.grid, domain.channels, 1);
  const Field force = MakeNoise(domain.grid, domain.channels, 2);
  const GaussianDataTerm term(data);
  const ImageTerms terms{&term, withForce ? &force : nullptr};
  const auto sweep = TGVRegularizer(order).MakeSweep(domain);
  EXPECT_EQ(dynamic_cast<TunedSweep*>(sweep.get()) == nullptr, domain.plain);

  const auto take = [order](std::vector<double> values)
  {
    values.resize(order);
    return values;
  };
  std::vector<Steps> steps(7, {{take({0.2, 0.1}), take({0.2, 0.3})}, 1.8});
  steps[1].sizes.primal[0] = 0.1;
  steps.back().relaxation = 1;
  Outcome outcome{data, data, {}, {}};
  sweep->SetWeights(take({0.6, 0.15}));
  sweep->SetImage(data);
  sweep->Iterate(std::span(steps).first(3), terms, nullptr);
  sweep->SetWeights(take({0.7, 0.2}));
  sweep->Iterate(std::span(steps).subspan(3), terms, withForce ? &outcome.extrapolated : nullptr);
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
    expectNear(a.moved.blocks.dual[block], b.moved.blocks.dual[block]);
  }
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
      for (int variant = 0; variant < 8; ++variant)
      {
        const Mask mask = variant % 2 == 0 ? Mask() : MakeRandomMask(grid, 0.85);
        const int channels = variant / 2 % 2 == 0 ? 1 : 3;
        const Outcome plain = Iterate(order, {grid, channels, &mask, 1, true}, variant >= 4);
        sets = 0;
        ForEachInstructionSet(
            [&](const std::string& name)
            {
              SCOPED_TRACE(::testing::Message() << name << ", " << grid.GetNumberOfVoxels() << " voxels, order "
                                                << order << ", variant " << variant);
              ExpectAlike(Iterate(order, {grid, channels, &mask, 1}, variant >= 4), plain, 1e-5);
              ++sets;
            });
      }
  EXPECT_GE(sets, 1);
  RecordProperty("InstructionSets", sets);
}

TEST(TunedSweep, TilesAndThreadsChangeNoBit)
{
  // Large enough for several tiles and for five threads.
  for (const Grid& grid : {Grid{{250, 170, 1, 1}}, Grid{{300, 37, 6, 1}}, Grid{{130, 11, 9, 4}}})
    for (const int order : {1, 2})
    {
      SCOPED_TRACE(::testing::Message() << grid.GetNumberOfAxes() << " axes, order " << order);
      const Mask mask = MakeRandomMask(grid, 0.97);
      const Outcome one = Iterate(order, {grid, 1, &mask, 1}, false);
      ExpectAlike(one, Iterate(order, {grid, 1, &mask, 2, true}, false), 1e-5);
      for (const int threads : {2, 3, 5})
        ExpectAlike(Iterate(order, {grid, 1, &mask, threads}, false), one, 0);
    }
}

TEST(SweepSchedule, KeepsWithinItsBoundOnSlots)
{
  Random random(1);
  const auto upTo = [&](std::uint64_t most) { return static_cast<Index>(1 + random.NextBits() % most); };
  for (int trial = 0; trial < 300; ++trial)
  {
    const Grid grid = Grid{{2, upTo(60), trial % 3 > 0 ? upTo(40) : 1, trial % 3 > 1 ? upTo(12) : 1}}.Normalized();
    const SweepSchedule::Shape shape{2, 7 + upTo(30), static_cast<int>(std::min(upTo(8), grid.GetNumberOfRows()))};
    const SweepSchedule schedule(MakeTGVStencil(grid.GetNumberOfAxes(), 2), grid, RowNeighbors(grid), shape);
    ASSERT_LE(schedule.numberOfSlots, SweepSchedule::BoundSlots(grid, shape)) << "trial " << trial;
    Index tasks = 0;
    for (const auto& phase : schedule.phases)
      for (const SweepSchedule::Part& part : phase)
        tasks += std::ssize(part.tasks);
    ASSERT_EQ(tasks, 6 * grid.GetNumberOfRows());
  }
}

} // namespace
} // namespace hotv::test
