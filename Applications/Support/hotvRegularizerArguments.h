#ifndef hotvRegularizerArguments_h
#define hotvRegularizerArguments_h

#include "hotvCommand.h"
#include "hotvRegularizer.h"

#include <optional>

namespace hotv::app
{

/** --regularizer, and the options that describe it. */
struct RegularizerArguments
{
  std::string name = "tgv";
  std::optional<int> order;
  std::string coupling;
  std::optional<double> epsilon;
  std::optional<int> rank;
  std::vector<double> timeRatios;
  std::optional<int> timeAxis;
  std::vector<std::string> directions;
  std::optional<double> anisotropy;
  std::vector<std::string> frequencies;
  std::optional<double> guideContrast;
  /** Set by a subcommand that has a plain fit, before it adds the options. */
  bool mayBeNone = false;
  /** Likewise by one that has a guide. */
  bool mayBeGuided = false;
  /** Where the name is left empty. */
  std::string defaultHelp = "ictgv with frames, else tgv";
  std::string couplingHelp = "Of the channels: separate, frobenius (the default), nuclear or spectral";

  /** The order as given, or the regulariser's own. */
  int GetOrder(std::size_t numberOfWeights) const;
  /** The axis that is time to it, counted from 0, if it has one. */
  std::optional<unsigned> GetTimeAxis() const;
  bool IsForTensors() const { return name == "td" || name == "tensor-tgv"; }
  /** Whether any of the options beside its name is given. */
  bool HasOptions() const;
  /** Null for none. Throws UsageError for an option that it does not take, or weights that do not suit it. */
  RegularizerPointer Make(const std::vector<double>& weights) const;
};

void AddRegularizerOptions(const Command& command, RegularizerArguments& arguments);

} // namespace hotv::app

#endif
