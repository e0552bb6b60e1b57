#ifndef hotvRawArguments_h
#define hotvRawArguments_h

#include "detail/hotvRawInputs.h"
#include "hotvCommand.h"

namespace hotv::app
{

/** The options that describe raw k-space. */
struct RawArguments : detail::RawFiles
{
  /** All but the input and --size. */
  void AddOptions(const Command& scan);

  /** Throws UsageError. */
  void Check() const;
};

} // namespace hotv::app

#endif
