#ifndef hotvModelRun_h
#define hotvModelRun_h

#include "hotvModelJob.h"

namespace hotv::app
{

/** One run of a filter from an input to its outputs, with all that the shared options ask for. */
struct ModelRun
{
  using Filter = ModelJob::Filter;

  std::string input;
  std::string output;
  FileOptions files;
  std::string fourthAxis;
  bool isDry = false;

  /** The command, its own settings and the model's options. The run fills in the rest. */
  Report report;
  /** For the progress bar: "Denoising". */
  std::string activity;
  /** For the summary, if the model has its own regulariser. */
  std::string method;
  /** In place of the usual preview, from the whole result. */
  std::function<Canvas(const Image&)> drawPreview;

  /** Opens the input, if that takes more than Files::Open. */
  std::function<Image::Pointer(Files&)> openInput;
  /** Opens the model's own files and connects them. It returns the bytes a voxel that they take while streaming. */
  std::function<Index(Files&, const Image& input)> openOthers;
  /** Written after the output. With any, the outputs are held whole. */
  ModelJob::Outputs furtherOutputs;
  /** A folder for outputs, which is made if need be. */
  std::string folder;
  /** Whether the input is an image of the output, to be shown beside it. */
  bool inputIsImage = true;
  /** The automatic choices read slabs of up to this many slices. */
  Index planningSlices = 24;

  /** The filter has its regulariser and its own settings; the rest is set here. */
  void Execute(Filter& filter);
};

/** --fourth-axis, --slice-wise, --resample and --series. */
Option AddImageOptions(const Command& command, ModelRun& run, const std::string& verb);

/** For filters that can state their plan. */
Option AddDryRunOption(const Command& command, ModelRun& run);

} // namespace hotv::app

#endif
