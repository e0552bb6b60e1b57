#include "hotvComposeOperators.h"

#include "hotvError.h"
#include "hotvTestFields.h"

#include <gmock/gmock.h>

namespace hotv::test
{

namespace
{

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/** Sums each pair of neighbours in a row. */
struct PairSums : LinearOperator
{
  explicit PairSums(Index given) : length(given) {}
  Field MakeDomain() const override { return Field(Grid{{length, 1, 1, 1}}); }
  Field MakeRange() const override { return Field(Grid{{length / 2, 1, 1, 1}}); }
  void Forward(const Field& image, Field& sums) const override
  {
    for (Index i = 0; i < length / 2; ++i)
      sums.GetValues()[i] = image.GetValues()[2 * i] + image.GetValues()[2 * i + 1];
  }
  void AddAdjoint(const Field& sums, Field& image) const override
  {
    for (Index i = 0; i < length; ++i)
      image.GetValues()[i] += sums.GetValues()[i / 2];
  }
  Index length;
};

Field Count(Index length)
{
  return MakeField({{length, 1, 1, 1}}, [](double x, auto...) { return x + 1; });
}

std::vector<float> Measure(const LinearOperator& forward, const Field& image)
{
  Field range = forward.MakeRange();
  forward.Forward(image, range);
  return {range.GetValues().begin(), range.GetValues().end()};
}

const LinearOperatorPointer Pairs = std::make_shared<PairSums>(4);

TEST(ComposedOperators, AChainRunsFromFirstToLast)
{
  const auto chain = ChainOperators({MakeMultiplication(Count(4)), Pairs, MakeMultiplication(Count(2))});
  EXPECT_THAT(Measure(*chain, Count(4)), ElementsAre(1 + 4, 2 * (9 + 16)));
  EXPECT_LT(MeasureAdjointError(*chain), 1e-5);
  // Its rows are (1 2 0 0) and (0 0 6 8), and the product of the norms would be 11.3.
  EXPECT_THAT(chain->GetNorm(), ::testing::AllOf(::testing::Ge(10), ::testing::Lt(10.5)));
  EXPECT_THAT(Measure(*ChainOperators({Pairs}), Count(4)), ElementsAre(3, 7));
  EXPECT_LT(MeasureAdjointError(*ChainOperators({Pairs})), 1e-5);
  EXPECT_EQ(MakeMultiplication(Scale(Count(4), -1))->GetNorm(), 4);
}

TEST(ComposedOperators, AStackHasComponentsOrOneRow)
{
  const auto alike = StackOperators({Pairs, ChainOperators({Pairs, MakeMultiplication(Count(2))})});
  EXPECT_EQ(alike->MakeRange().GetNumberOfComponents(), 2);
  EXPECT_THAT(Measure(*alike, Count(4)), ElementsAre(3, 7, 3, 14));
  const auto unlike = StackOperators({MakeMultiplication(Count(4)), alike});
  EXPECT_EQ(unlike->MakeRange().GetGrid().size, (Coordinates{8, 1, 1, 1}));
  EXPECT_THAT(Measure(*unlike, Count(4)), ElementsAre(1, 4, 9, 16, 3, 7, 3, 14));
  EXPECT_LT(MeasureAdjointError(*alike), 1e-5);
  EXPECT_LT(MeasureAdjointError(*unlike), 1e-5);
}

TEST(ComposedOperators, ShapesMustAgree)
{
  EXPECT_THAT([] { ChainOperators({Pairs, Pairs}); }, ThrowsMessage<Error>(HasSubstr("1 of the chain gives 2 x 1")));
  EXPECT_THAT(
      [] {
        StackOperators({Pairs, MakeMultiplication(Count(3))});
      },
      ThrowsMessage<Error>(HasSubstr("2 of the stack takes 3 x 1")));
  EXPECT_THROW(ChainOperators({}), Error);
  EXPECT_THROW(StackOperators({Pairs, nullptr}), Error);
  EXPECT_THROW(StackMeasurements({}), Error);
  EXPECT_THROW(MakeMultiplication(Scale(Count(2), std::nan(""))), Error);
}

} // namespace

} // namespace hotv::test
