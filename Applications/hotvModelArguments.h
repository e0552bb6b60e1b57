#ifndef hotvModelArguments_h
#define hotvModelArguments_h

#include "hotvCommand.h"
#include "hotvRegularizer.h"
#include "hotvSolverOptions.h"

#include <optional>

namespace hotv::app
{

/** The options that every subcommand with a variational model shares. */
struct ModelArguments
{
  std::string regularizer = "tgv";
  std::optional<int> order;
  std::vector<double> weights;
  double strength = 1;
  std::string noise = "gaussian";
  std::optional<double> sigma;
  std::string mask;
  std::string solver = "primal-dual";
  double tolerance = SolverOptions().tolerance;
  int maxIterations = SolverOptions().maximumIterations;
  std::optional<int> threads;
  std::string maxMemory;
  std::string report;
  std::string preview;

  /** The order as given, or the regulariser's default. */
  int GetOrder() const;

  /** Throws UsageError if the order or the number of weights does not suit it. */
  RegularizerPointer MakeRegularizer() const;
};

void AddModelOptions(const Command& command, ModelArguments& arguments);

} // namespace hotv::app

#endif
