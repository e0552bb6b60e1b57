#ifndef hotvBaseline_h
#define hotvBaseline_h

#include "hotvImageComparison.h"

#include <gtest/gtest.h>

namespace hotv::test
{

/** Where baselines are, and what happens when one does not match. */
struct BaselineStore
{
  /** Data/Baseline, failures in the build folder, and renewal if HOTV_RENEW_BASELINES is 1. */
  static BaselineStore GetDefault();

  std::filesystem::path baselines;
  /** Receives the image and its difference from the baseline. */
  std::filesystem::path failures;
  /** Replace a baseline that is missing or does not match, and pass. */
  bool renew = false;
};

::testing::AssertionResult MatchesBaseline(const detail::ImageView& image, const std::string& baseline, double maxError,
                                           const BaselineStore& store = BaselineStore::GetDefault());

/** Whether an image file or DICOM folder has the geometry of `baseline`, and its values within `maxError`. Put
 * "Baseline" in the name of the test or its suite, so that the renew-baselines target runs it.
 *
 * \code
 * EXPECT_TRUE(MatchesBaseline("out.nii", "HeadTGV.nii.gz", 0.01));
 * \endcode
 */
::testing::AssertionResult MatchesBaseline(const std::string& file, const std::string& baseline, double maxError,
                                           const BaselineStore& store = BaselineStore::GetDefault());

/** The same for an up-to-date image of any type. */
template <typename TImage>
requires(TImage::ImageDimension > 0)::testing::AssertionResult
    MatchesBaseline(const TImage* image, const std::string& baseline, double maxError,
                    const BaselineStore& store = BaselineStore::GetDefault())
{
  return MatchesBaseline(detail::GetView(*image), baseline, maxError, store);
}

} // namespace hotv::test

#endif
