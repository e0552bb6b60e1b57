#include "hotvCustomRegularizer.h"

#include "hotvError.h"
#include "hotvICTVRegularizer.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVSumRegularizer.h"
#include "hotvTestSolving.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using Custom = CustomRegularizer;
using Penalties = std::vector<Custom::Penalty>;

Custom::Difference Take(int field, double factor, int forward, int backward = -1)
{
  Custom::Difference difference{factor, {}, {}, field};
  if (forward >= 0)
    difference.forward[forward] = 1;
  if (backward >= 0)
    difference.backward[backward] = 1;
  return difference;
}

Penalties DefineTGV(int axes)
{
  Penalties penalties(2);
  for (int a = 0; a < axes; ++a)
  {
    penalties[0].push_back({Take(0, 1, a), Take(1 + a, -1, -1)});
    penalties[1].push_back({Take(1 + a, 1, -1, a)});
    for (int b = 0; b < a; ++b)
      penalties[1].push_back({Take(1 + a, std::sqrt(0.5), -1, b), Take(1 + b, std::sqrt(0.5), -1, a)});
  }
  return penalties;
}

/** The gradient and the Hessian: of the image, or of the two parts of it. */
Custom::Definition DefineOrders(bool hasParts)
{
  return [hasParts](int axes)
  {
    Penalties penalties(2);
    for (int a = 0; a < axes; ++a)
    {
      penalties[0].push_back({Take(0, 1, a)});
      if (hasParts)
        penalties[0].back().push_back(Take(1, -1, a));
      for (int b = 0; b < axes; ++b)
        penalties[1].push_back({Take(hasParts ? 1 : 0, 1, a, b)});
    }
    return penalties;
  };
}

void ExpectSame(const Regularizer& own, const Regularizer& known)
{
  SCOPED_TRACE(known.GetName());
  for (const Grid& grid : {Grid{{11, 1, 9, 1}, {1, 1, 1.5, 1}}, Grid{{7, 6, 5, 1}}, Grid{{20, 1, 1, 1}}})
  {
    const Field data = AddNoise(MakeRamps(grid, 2), 10);
    const Mask mask = MakeRandomMask(grid, 0.9);
    const auto solve = [&](const Regularizer& one) { return Solve(one, data, {6, 9}, Exactly(1500), mask).first; };
    const Field expected = solve(known);
    EXPECT_GT(GetRMSDifference(expected, data), 2);
    EXPECT_LT(GetLargestDifference(solve(own), expected), 0.02);
  }
  const detail::WeightScheme scheme = own.GetWeightScheme();
  const detail::WeightScheme expected = known.GetWeightScheme();
  EXPECT_EQ(scheme.isSum, expected.isSum);
  for (int n = 0; n < 2; ++n)
  {
    EXPECT_EQ(scheme.roles[n].order, expected.roles[n].order);
    EXPECT_EQ(scheme.roles[n].first, expected.roles[n].first);
  }
}

TEST(CustomRegularizers, CanRestateThoseOfTheFamily)
{
  ExpectSame(Custom("own", DefineTGV), TGVRegularizer());
  ExpectSame(Custom("own", DefineTGV, ChannelCoupling::Separate), TGVRegularizer(2, ChannelCoupling::Separate));
  ExpectSame(Custom("own", DefineOrders(true)), ICTVRegularizer());
  ExpectSame(Custom("own", DefineOrders(false)), TVSumRegularizer());
}

TEST(CustomRegularizers, RefuseFaultyDefinitions)
{
  const auto expectRefusal = [](const Penalties& penalties, const std::string& words)
  {
    EXPECT_THAT([&] { Custom("mine", [&](int) { return penalties; }); },
                ::testing::ThrowsMessage<Error>(::testing::HasSubstr(words)));
  };
  expectRefusal({}, "mine must have 1 to 12 penalties");
  expectRefusal({Custom::Penalty(1)}, "empty component");
  expectRefusal({{{Take(0, 1, 2)}}}, "along axis 3 of an image of 2 axes");
  expectRefusal({{{Take(0, 1, -1)}}}, "a constant must cost nothing");
  expectRefusal({{{Take(0, std::nan(""), 0)}}}, "factor");
  expectRefusal({{{Take(0, 1, 0), Take(2, 1, 0)}}}, "does not use field 1");
  expectRefusal({{{Take(-1, 1, 0)}}}, "fields from 0 to 63");
  expectRefusal({{Custom::Component(2000, Take(0, 1, 0))}}, "more than 1024");
  EXPECT_THROW(Custom("mine", {}), Error);
  EXPECT_THROW(Custom("mine", DefineTGV, ChannelCoupling::Nuclear), Error);
  const Custom fickle("mine", [](int axes) { return Penalties(axes, {{Take(0, 1, 0)}}); });
  EXPECT_THROW(fickle.MakeSweep({{{4, 4, 4, 1}}}), Error);
}

} // namespace

} // namespace hotv::test
