#include "Doubling.h"
#include "hotvError.h"
#include "hotvNoiseType.h"
#include "hotvSolverOptions.h"
#include "hotvSummary.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Solvers, OperatorsAndOptions)
{
  EXPECT_LT(hotv::MeasureAdjointError(Doubling()), 1e-4);
  EXPECT_NEAR(Doubling().GetNorm(), 2, 0.2);
  hotv::SolverOptions options{0.01, 100, 1, {}, hotv::Algorithm::ADMM, hotv::Preconditioner::Richardson};
  options.Validate();
  options.tolerance = -1;
  EXPECT_THROW(options.Validate(), hotv::Error);
  EXPECT_EQ(hotv::ToString(hotv::Summary().stopReason), "not-run");
  EXPECT_EQ(testing::PrintToString(hotv::NoiseType::Rician), "rician");
}

} // namespace
} // namespace client
