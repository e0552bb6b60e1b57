#ifndef hotvMaskArguments_h
#define hotvMaskArguments_h

#include "Support/hotvModelArguments.h"
#include "hotvExtractBrain.h"

namespace hotv::app
{

/** --auto-mask, which qsm and dti share. */
inline void AddMaskMethodOption(const Command& group, std::string& method)
{
  group
      .AddOption("--auto-mask", "KIND", method,
                 "Without --mask: brain, object, or automatic (the default), which takes the brain of a head")
      .OneOf(GetNames(MaskMethod::Object));
}

/** Throws UsageError if a mask is given too. */
inline MaskMethod ChooseMaskMethod(const std::string& method, const ModelArguments& model)
{
  if (!method.empty() && !model.mask.empty())
    throw UsageError("--auto-mask is for a run without --mask");
  return FromName(method, MaskMethod::Object, MaskMethod::Automatic);
}

} // namespace hotv::app

#endif
