#ifndef hotvModelRun_h
#define hotvModelRun_h

#include "detail/hotvCanvas.h"
#include "detail/hotvCompanionFilter.h"
#include "detail/hotvMemoryPlan.h"
#include "detail/hotvStopwatch.h"
#include "hotvProgressBar.h"
#include "hotvRegularizedImageFilter.h"
#include "hotvReport.h"
#include "hotvRunArguments.h"

namespace hotv::app
{

/** One run of a subcommand with a model: its files, memory, progress, report and preview.
 *
 * Within Do, the subcommand connects the filter's inputs. Then either WriteImage or WriteChannels does the rest, or it
 * takes their steps itself: Reserve, Plan, its own writing, and Finish. */
class ModelRun
{
public:
  using Filter = RegularizedImageFilter<Image>;
  using Outputs = std::vector<std::pair<std::string, Image*>>;
  using Drawing = std::function<detail::Canvas()>;

  /** The arguments must outlive the run. */
  ModelRun(std::string command, const RunArguments& arguments);
  ModelRun(const ModelRun&) = delete;
  ModelRun& operator=(const ModelRun&) = delete;
  ~ModelRun();

  detail::RunFiles& GetFiles() { return m_Files; }
  Report& GetReport() { return m_Report; }
  ProgressBar& GetProgressBar() { return m_Bar; }

  /** Adds the subcommand's own entries to the report. */
  void Record(const Report::Entries& entries);

  /** Gives the filter the shared options, which reports a wrong call, and then runs the steps. The errors of the model
   * get the name of the input. */
  void Do(Filter& filter, const std::function<void()>& steps);

  /** Connects the input, as an image on the output's axes whose roles the options give. */
  Image& OpenImage();

  /** These lie on the grid of the input, and stream with it. */
  const Filter::MaskImageType* OpenMask(const std::string& name, const Image& input);
  Image::Pointer OpenSecondImage(const std::string& name, const Image& input, const detail::InputOptions& options = {});

  /** Connects --mask, --data-weights and --guide. */
  void OpenCompanions(const Image& input);

  /** What a voxel of all images that the last three have opened takes. */
  Index GetCompanionBytesPerVoxel() const { return m_CompanionBytes; }

  struct ImageOutput
  {
    std::string activity;    ///< for the progress bar: "Denoising"
    std::string method = {}; ///< for the summary, if the model has its own regulariser
    /** Written after the output. With any, the outputs are held whole. */
    Outputs further = {};
    std::string folder = {}; ///< for outputs; it is made if need be
    /** In place of the usual preview, from the whole result. */
    std::function<detail::Canvas(const Image&)> drawPreview = {};
    Index planningSlices = detail::SlabRun().planningSlices;
    /** A further file, which streams from a filter of its own on the same inputs. `prepare` is called once the
     * automatic choices are made. */
    struct Side
    {
      std::string name;
      detail::GeneralModelFilter* filter;
      std::function<void()> prepare;
    };
    std::optional<Side> side = {};
  };

  /** Opens the companions, and streams the filter's output into that of the arguments. */
  void WriteImage(const ImageOutput& output);

  struct ChannelOutputs
  {
    std::vector<std::string> names;
    std::vector<std::string> titles; ///< in the preview
    std::string folder = {};
    detail::SlabRun memory = {};
    /** Called when the automatic choices are made. Returns the method, for the summary. */
    std::function<std::string()> describeMethod = {};
  };

  /** Streams each component of the filter's output into a file of its own. */
  void WriteChannels(ChannelOutputs outputs);

  /** Reserves these, the report and the preview, in a folder that is made if need be. Returns whether the first can be
   * written in slabs. With `takesArrays`, a name may be that of a .cfl file. */
  bool Reserve(const Outputs& outputs, const std::string& folder = {}, bool takesArrays = false);

  /** Shares out the memory, and lets the bar follow the filter through all its pieces. Returns the number of slabs. */
  unsigned Plan(detail::SlabRun memory, const std::string& activity);
  void Plan(const detail::WholeRun& memory, const std::string& activity);

  /** Warns of the iteration limit, writes the report and the preview if they are asked for, and prints a summary. */
  void Finish(const Drawing& drawPreview, std::string method = {});

  /** What Finish does but for the summary, for a subcommand without a filter, which fills in the report itself. */
  void WriteReportAndPreview(const Drawing& drawPreview);

private:
  void ShowProgress(const std::string& activity);
  /** Instead of all steps from Reserve on: prints and reports the automatic choices and the halo. */
  void ReportPlan();
  void WriteReport();

  template <typename TCompanion>
  const typename TCompanion::OutputImageType* OpenCompanion(const std::string& name, const Image& input);

  const RunArguments& m_Arguments;
  const ModelArguments& m_Model;
  Report m_Report;
  detail::Stopwatch m_Stopwatch;
  detail::RunFiles m_Files;
  itk::SmartPointer<Filter> m_Filter;
  bool m_InputIsImage = false;
  Index m_CompanionBytes = 0;
  std::optional<detail::OutputFolder> m_Folder;
  std::string m_Written;
  ProgressBar m_Bar;
  double m_Done = 0;
};

} // namespace hotv::app

#endif
