#ifndef hotvReport_h
#define hotvReport_h

#include "hotvModelOptions.h"
#include "hotvSummary.h"

#include <variant>

namespace hotv
{

/** The settings of a run as the program's options name them. Texts that are empty become null. */
struct ReportedSettings
{
  std::string mask;
  std::string dataWeights;
  std::string guide;
  std::string regularizer;
  int order = 0;
  std::string coupling = "frobenius";
  std::optional<int> rank;
  std::optional<int> timeAxis; ///< counted from 0
  bool hasGivenWeights = false;
  double strength = 1;
  std::string noise = "gaussian";
  bool hasGivenNoiseLevel = false;
  std::vector<double> range;
  bool isNonNegative = false;
  std::string preconditioner = "fourier";
  double tolerance = 0;
  int maximumIterations = 0;
  int threads = 0;
};

/** \brief The record of a run, as the program's `--report` writes it. MakeReport fills one in from a filter. */
struct Report
{
  /** Empty texts and lists become null. */
  using Entries =
      std::vector<std::pair<std::string, std::variant<std::string, bool, std::vector<double>, double, Index>>>;

  /** What ran. With "denoise", the report also has the noise description and the options that repeat the run. */
  std::string command;
  /** Whatever else is worth recording, such as the names of the files. The report's own keys take precedence. */
  Entries entries = {};
  ReportedSettings settings = {};
  Summary summary = {};
  std::string ownSolver = {}; ///< its name, if it is none of the shared algorithms
  Index nonFinite = 0;        ///< the values that were left out because they are not finite
  double seconds = 0;

  /** In version 1 of the format. */
  std::string ToJSON() const;
};

namespace detail
{

/** From the options that a model was given, and the regulariser that it used. */
ReportedSettings DescribeSettings(const ModelOptions& options, const Regularizer* used);

} // namespace detail

/** The report of a filter's last update. The filter knows no file names, so its mask is reported as "image". */
template <typename TFilter>
Report MakeReport(const TFilter& filter, const std::string& command)
{
  ModelOptions options;
  options.solver.tolerance = filter.GetTolerance();
  options.solver.maximumIterations = filter.GetMaximumNumberOfIterations();
  options.solver.preconditioner = filter.GetPreconditioner();
  options.solver.threads = static_cast<int>(filter.GetNumberOfWorkUnits());
  if constexpr (requires { filter.GetNoiseType(); })
  {
    options.weights = filter.GetWeights();
    options.strength = filter.GetStrength();
    options.noise = filter.GetNoiseType();
    options.lowerBound = filter.GetLowerBound();
    options.upperBound = filter.GetUpperBound();
    if (filter.GetNoiseLevel() > 0)
      options.noiseLevel = filter.GetNoiseLevel();
  }
  const Summary& summary = filter.GetSummary();
  Report report{command, {}, detail::DescribeSettings(options, summary.regularizer.get()), summary};
  report.settings.mask = filter.GetMaskImage() != nullptr ? "image" : "";
  report.settings.dataWeights = filter.GetDataWeightImage() != nullptr ? "image" : "";
  report.settings.guide = filter.GetGuideImage() != nullptr ? "image" : "";
  report.seconds = summary.seconds;
  return report;
}

} // namespace hotv

#endif
