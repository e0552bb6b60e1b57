#ifndef hotvRawArguments_h
#define hotvRawArguments_h

#include "detail/hotvInputFiles.h"
#include "hotvCommand.h"
#include "hotvKSpaceInputs.h"

namespace hotv::app
{

/** The options that describe raw k-space. */
struct RawArguments : KSpaceFiles
{
  /** All but the input and --size. */
  void AddOptions(const Command& scan);

  /** Throws UsageError. */
  void Check() const;

  /** Opens the scan, and counts its files among the inputs of the run. */
  KSpaceInputs Open(detail::InputFiles& files) const;
};

} // namespace hotv::app

#endif
