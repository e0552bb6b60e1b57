#ifndef hotvBaseline_h
#define hotvBaseline_h

#include "hotvBaselineStore.h"

#include <gtest/gtest.h>

namespace hotv::test
{

/** Whether an image file or DICOM folder has the geometry of `baseline`, and its values within `maxError`.
 *
 * \code
 * EXPECT_TRUE(MatchesBaseline("out.nii", "HeadTGV.nii.gz", 0.01));
 * \endcode
 */
template <typename TSource>
requires std::is_convertible_v<TSource, std::string> || std::is_same_v<TSource, detail::ImageView>
auto MatchesBaseline(const TSource& source, const std::string& baseline, double maxError,
                     const BaselineStore& store = BaselineStore::GetDefault())
{
  const std::string failure = store.Check(source, baseline, maxError);
  return failure.empty() ? ::testing::AssertionSuccess() : ::testing::AssertionFailure() << failure;
}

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
