#include "hotvReport.h"

#include "detail/hotvMessages.h"
#include "hotvVersion.h"

#include <nlohmann/json.hpp>

namespace hotv::app
{

namespace
{

using JSON = nlohmann::ordered_json;

/** The options that leave the same call nothing to choose. */
JSON ListChoices(const Summary& summary, const ModelArguments& model)
{
  if (summary.weights.empty() || summary.weights[0] == 0 || !summary.channels.empty())
    return {};
  std::string weights;
  for (const double weight : summary.weights)
    weights += (weights.empty() ? "" : ",") + JSON(weight).dump();
  JSON words = JSON::array({"--weights", weights});
  const auto add = [&](const char* option, const std::string& value)
  {
    words.push_back(option);
    words.push_back(value);
  };
  if (summary.noiseInWords.empty() && summary.noiseLevel > 0 && !model.sigma)
    add("--sigma", JSON(summary.noiseLevel).dump());
  if (!summary.noiseDescription.empty())
    add("--noise-description", summary.noiseDescription);
  if (summary.timeCost > 0)
    add("--time-cost", JSON(summary.timeCost).dump());
  return words;
}

} // namespace

std::string Report::ToJSON(const ModelArguments& model) const
{
  const auto textOrNull = [](const std::string& text) { return text.empty() ? JSON() : JSON(text); };

  JSON report{{"format", 1}, {"version", GetVersion()}, {"command", command}};
  const auto listOrNull = [](const std::vector<double>& list) { return list.empty() ? JSON() : JSON(list); };
  for (const auto& [name, value] : entries)
    if (const auto* text = std::get_if<std::string>(&value))
      report[name] = textOrNull(*text);
    else if (const auto* list = std::get_if<std::vector<double>>(&value))
      report[name] = listOrNull(*list);
    else
      report[name] = std::visit([](const auto& number) { return JSON(number); }, value);
  report["mask"] = textOrNull(model.mask);
  report["data_weights"] = textOrNull(model.dataWeights);
  if (!model.guide.empty())
    report["guide"] = model.guide;
  report["regularizer"] = model.regularizer.name;
  report["order"] = model.regularizer.GetOrder(model.weights.size());
  report["coupling"] = model.regularizer.coupling.empty() ? "frobenius" : model.regularizer.coupling;
  if (model.regularizer.IsForTensors())
    report["rank"] = model.regularizer.rank.value_or(2);
  if (const auto time = model.regularizer.GetTimeAxis())
    report["time_axis"] = *time + 1;
  for (const auto& [name, values] : summary.parameters)
    if (name == "directions" || name == "frequencies")
      for (auto first = values.begin(); first != values.end(); first += MaximumAxes)
        report[name].push_back(std::vector(first, first + MaximumAxes));
    else
      report[name] = values.size() == 1 ? JSON(values[0]) : JSON(values);
  report["weights"] = summary.weights;
  report["automatic_weights"] = model.weights.empty();
  report["strength"] = model.strength;
  report["noise"] = model.noise.empty() ? "gaussian" : model.noise;
  report["sigma"] = summary.noiseLevel;
  report["automatic_sigma"] = !model.sigma;
  if (command == "denoise")
  {
    report["noise_description"] = textOrNull(summary.noiseDescription);
    report["noise_in_words"] = textOrNull(summary.noiseInWords);
    report["time_cost"] = summary.timeCost > 0 ? JSON(summary.timeCost) : JSON();
    report["flattened_changes"] = summary.flattenedChanges;
    report["repeat_with"] = ListChoices(summary, model);
  }
  for (const ChannelSummary& channel : summary.channels)
    report["channels"].push_back({{"weights", channel.weights},
                                  {"sigma", channel.noiseLevel},
                                  {"noise_description", textOrNull(channel.noiseDescription)},
                                  {"noise_in_words", textOrNull(channel.noiseInWords)}});
  report["range"] = listOrNull(model.range);
  report["non_negative"] = model.nonNegative || summary.addedNonNegativity;
  report["solver"] = ownSolver.empty() ? detail::Text(summary.algorithm) : ownSolver;
  report["preconditioner"] = summary.algorithm == Algorithm::PrimalDual || !ownSolver.empty()
                                 ? JSON()
                                 : JSON(model.preconditioner.empty() ? "fourier" : model.preconditioner);
  report["tolerance"] = model.tolerance;
  report["max_iterations"] = model.maxIterations;
  report["threads"] = model.GetThreads();
  report["non_finite_values"] = nonFinite;
  report["iterations"] = summary.iterations;
  report["gap"] = summary.gap;
  report["distance"] = summary.distance;
  report["stop_reason"] = ToString(summary.stopReason);
  report["seconds"] = seconds;
  return report.dump(2, ' ', false, JSON::error_handler_t::replace) + '\n'; // file names need not be UTF-8
}

} // namespace hotv::app
