#include "hotvRawArguments.h"

namespace hotv::app
{

void RawArguments::AddOptions(const Command& scan)
{
  scan.AddOption("--sensitivities", "FILE", sensitivities, "Of the coils (default: estimated)");
  scan.AddOption("--trajectory", "FILE", trajectory, "In cycles over the field of view, as BART has it");
  scan.AddOption("--spacing", "X[,Y[,Z[,T]]]", spacing, "In millimetres and seconds (default: as recorded, or 1)")
      .Between(1e-6, 1e6);
  scan.AddOption("--axes", "NAMES", axes,
                 "Of a NumPy array (default coil,y,x) or NIfTI (default x,y,z,coil); also time and slice")
      .OneOf({"x", "y", "z", "coil", "time", "slice"});
  scan.AddOption("--contrast", "N", contrast, "Which of an ISMRMRD file's contrasts and sets, from 1").AtLeast(1);
  scan.AddOption("--stack", "N", stack, "Which of its orientations or slabs, from 1").AtLeast(1);
}

void RawArguments::Check() const
{
  if (size.size() == 1 || size.size() > 3 || (!size.empty() && trajectory.empty()))
    throw UsageError("--size takes two or three numbers, and goes with --trajectory");
  if (spacing.size() > 4)
    throw UsageError("--spacing takes up to three lengths and a time");
}

KSpaceInputs RawArguments::Open(detail::InputFiles& files) const
{
  KSpaceInputs inputs(*this);
  for (const std::filesystem::path& file : inputs.GetScan().header.sidecarFiles)
    files.Protect(file.string());
  return inputs;
}

} // namespace hotv::app
