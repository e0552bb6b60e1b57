#ifndef hotvModelArguments_h
#define hotvModelArguments_h

#include "hotvModelOptions.h"
#include "hotvRegularizerArguments.h"
#include "hotvReport.h"
#include "hotvSummary.h"

namespace hotv::app
{

/** The options that every subcommand with a variational model shares. */
struct ModelArguments
{
  RegularizerArguments regularizer;
  std::vector<double> weights;
  double strength = 1;
  /** A subcommand sets its default before it adds the options. */
  std::string noise = "gaussian";
  std::optional<double> sigma;
  std::vector<double> range;
  bool nonNegative = false;
  std::string mask;
  std::string dataWeights;
  std::string guide;
  std::string guideSeries;
  std::string solver;
  std::string preconditioner;
  double tolerance = SolverOptions().tolerance;
  int maxIterations = SolverOptions().maximumIterations;
  std::optional<int> threads;
  std::string maxMemory;
  std::string report;
  std::string preview;

  /** Null if the model has its own. Throws UsageError. */
  RegularizerPointer MakeRegularizer() const;
  /** With a guide, tv and tgv stand for their image-driven forms. Throws UsageError for a guide that would be unused.
   */
  void ResolveGuide();
  /** All but the regulariser and the threads. Throws UsageError for options that contradict each other. */
  ModelOptions MakeOptions() const;

  /** Nothing for an empty text. Throws UsageError if it is no description, or does not go with these options. */
  std::optional<NoiseDescription> ParseNoiseDescription(const std::string& text) const;

  int GetThreads() const;
  ReportedSettings Describe() const;
  /** If the run stopped at the iteration limit. */
  void WarnOfLimit(const std::string& input, const Summary& summary) const;

  /** Set by a subcommand whose model has a regulariser of its own, before it adds the options. */
  bool hasOwnRegularizer = false;
  /** Cleared by one whose data term is its own, with no bounds and no data weights. */
  bool hasGeneralData = true;
  /** Cleared by one that takes a fixed course, with no noise level and no choice of solver. */
  bool hasSolver = true;
  /** In place of the list, where the default depends on the input. */
  std::string noiseHelp;
  std::string previewHelp = "Show input, result and difference side by side";
  std::string toleranceUnit = "noise levels";
};

/** --tolerance and --max-iterations, for a subcommand that has no other choice of solver. */
void AddStoppingOptions(const Command& solver, ModelArguments& arguments);

/** --guide and its series. Call it before AddModelOptions. */
void AddGuideOptions(const Command& command, ModelArguments& arguments);

/** With the noise models that the subcommand has a choice of, and the help of its --mask, if it has one. */
void AddModelOptions(const Command& command, ModelArguments& arguments, const std::vector<std::string>& noises,
                     const std::string& maskHelp = "Work only where this image is not zero; the rest passes through");

} // namespace hotv::app

#endif
