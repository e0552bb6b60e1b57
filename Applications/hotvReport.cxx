#include "hotvReport.h"

#include "hotvVersion.h"

#include <nlohmann/json.hpp>

namespace hotv::app
{

std::string Report::ToJSON() const
{
  using JSON = nlohmann::ordered_json;
  const auto textOrNull = [](const std::string& text) { return text.empty() ? JSON() : JSON(text); };

  JSON report{{"format", 1}, {"version", GetVersion()}, {"command", command}};
  for (const auto& [name, value] : settings)
    report[name] =
        std::holds_alternative<bool>(value) ? JSON(std::get<bool>(value)) : textOrNull(std::get<std::string>(value));
  report["mask"] = textOrNull(model.mask);
  report["regularizer"] = model.regularizer;
  report["order"] = model.GetOrder();
  report["weights"] = summary.weights;
  report["automatic_weights"] = model.weights.empty();
  report["strength"] = model.strength;
  report["noise"] = model.noise;
  report["sigma"] = summary.noiseLevel;
  report["automatic_sigma"] = !model.sigma;
  report["solver"] = model.solver;
  report["tolerance"] = model.tolerance;
  report["max_iterations"] = model.maxIterations;
  report["threads"] = threads;
  report["non_finite_values"] = nonFinite;
  report["iterations"] = summary.iterations;
  report["gap"] = summary.gap;
  report["distance"] = summary.distance;
  report["stop_reason"] = ToString(summary.stopReason);
  report["seconds"] = seconds;
  return report.dump(2, ' ', false, JSON::error_handler_t::replace) + '\n'; // file names need not be UTF-8
}

} // namespace hotv::app
