#ifndef hotvModelJob_h
#define hotvModelJob_h

#include "hotvMask.h"
#include "hotvProgressBar.h"
#include "hotvRegularizedImageFilter.h"
#include "hotvReport.h"

// Compiled once, in hotvModelFilter.cxx.
extern template class hotv::ModelImageFilter<hotv::app::Image>;

namespace hotv::app
{

/** The steps that every subcommand with a model takes, in their order. The subcommand opens its inputs, and runs its
 * filter and writes the images in between. */
class ModelJob
{
public:
  using Filter = RegularizedImageFilter<Image>;
  using Outputs = std::vector<std::pair<std::string, Image*>>;

  /** Gives the filter the shared options. A wrong call is reported here, before any file is looked at. The arguments
   * must outlive the job. It takes over the files that had to be opened to choose the filter. */
  ModelJob(Filter& filter, Report& report, const FileOptions& options, std::string input,
           std::optional<Files> opened = {});
  ModelJob(const ModelJob&) = delete;
  ModelJob& operator=(const ModelJob&) = delete;
  ~ModelJob() { m_Filter.RemoveAllObservers(); }

  /** Runs the further steps, and names the input in the errors of the model. */
  void Do(const std::function<void(Files&)>& steps);

  /** Connects --mask, --data-weights and --guide. Returns the bytes that a voxel of them takes while streaming. */
  Index OpenCompanions(const Image& input);

  /** Reserves these, the report and the preview, in a folder that is made if need be. Returns whether the first can be
   * written in slabs. With `takesArrays`, a name may be that of a .cfl file. */
  bool Reserve(const Outputs& outputs, const std::string& folder = {}, bool takesArrays = false);

  ProgressBar& GetProgressBar() { return m_Bar; }
  /** Lets the bar follow the filter through all its pieces. */
  void ShowProgress(const std::string& activity);

  /** Warns of the iteration limit, writes the report and the preview if they are asked for, and prints a summary. */
  void Finish(const std::function<Canvas()>& renderPreview, std::string method = {});

  /** Instead of all steps from Reserve on: prints and reports the automatic choices and the halo. */
  void ReportPlan();

private:
  void WriteReport();

  Filter& m_Filter;
  Report& m_Report;
  const FileOptions& m_Options;
  std::string m_Input;
  detail::Stopwatch m_Stopwatch;
  Files m_Files;
  MaskFilter::Pointer m_Masker = MaskFilter::New();
  DataWeightFilter::Pointer m_Weigher = DataWeightFilter::New();
  std::optional<OutputFolder> m_Folder;
  std::string m_Written;
  ProgressBar m_Bar;
  double m_Done = 0;
};

} // namespace hotv::app

#endif
