#include "Images.h"
#include "hotvBaseline.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Baseline, Matches)
{
  const std::string stored = std::getenv("HOTV_STORED");
  hotv::test::BaselineStore store = hotv::test::BaselineStore::GetDefault();
  store.baselines = stored;
  store.failures = "client-failures";
  store.renew = false;
  EXPECT_TRUE(hotv::test::MatchesBaseline(stored + "/denoised.nrrd", "denoised.nii.gz", 1e-6, store));
  EXPECT_FALSE(hotv::test::MatchesBaseline(DrawStep<Picture>(8, 0).GetPointer(), "denoised.nii.gz", 1, store));
}

} // namespace
} // namespace client
