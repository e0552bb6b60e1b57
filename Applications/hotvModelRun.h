#ifndef hotvModelRun_h
#define hotvModelRun_h

#include "hotvFiles.h"
#include "hotvModelImageFilter.h"
#include "hotvReport.h"

namespace hotv::app
{

/** One run of a filter from an input to an output, with all that the shared options ask for. */
struct ModelRun
{
  std::string input;
  std::string output;
  FileOptions files;
  /** The command, its own settings and the model's options. The run fills in the rest. */
  Report report;
  /** For the progress bar: "Denoising". */
  std::string activity;

  /** The filter has its own settings; its input, mask and solver options are set here. */
  void Execute(ModelImageFilter<Image>& filter);
};

} // namespace hotv::app

#endif
