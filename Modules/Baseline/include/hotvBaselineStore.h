#ifndef hotvBaselineStore_h
#define hotvBaselineStore_h

#include "hotvImageComparison.h"

namespace hotv::test
{

/** Where baselines are, and what happens when one does not match. */
struct BaselineStore
{
  /** At first: baselines and the folder baseline-failures in the current folder, and renewal if the environment has
   * HOTV_RENEW_BASELINES=1. A test program may change it. */
  static BaselineStore& GetDefault();

  std::filesystem::path baselines;
  /** Receives the image and its difference from the baseline. */
  std::filesystem::path failures;
  /** Replace a baseline that is missing or does not match, and pass. */
  bool renew = false;

  /// @cond INTERNAL
  /** Why the image does not match; empty if it does. */
  std::string Check(const detail::ImageView& image, const std::string& baseline, double maxError) const;
  std::string Check(const std::string& file, const std::string& baseline, double maxError) const;
  /// @endcond
};

} // namespace hotv::test

#endif
