#include "hotvReport.h"

#include "detail/hotvMessages.h"
#include "hotvVersion.h"

#include <nlohmann/json.hpp>

namespace hotv
{

namespace
{

using JSON = nlohmann::ordered_json;

/** The options that leave the same call nothing to choose. */
JSON ListChoices(const Summary& summary, const ReportedSettings& settings)
{
  if (summary.weights.empty() || summary.weights[0] == 0 || !summary.channels.empty())
    return {};
  std::string weights;
  for (const double weight : summary.weights)
    weights.append(weights.empty() ? "" : ",").append(JSON(weight).dump());
  JSON words = JSON::array({"--weights", weights});
  const auto add = [&](const char* option, const std::string& value)
  {
    words.push_back(option);
    words.push_back(value);
  };
  if (summary.noiseInWords.empty() && summary.noiseLevel > 0 && !settings.hasGivenNoiseLevel)
    add("--sigma", JSON(summary.noiseLevel).dump());
  if (!summary.noiseDescription.empty())
    add("--noise-description", summary.noiseDescription);
  if (summary.timeCost > 0)
    add("--time-cost", JSON(summary.timeCost).dump());
  if (const auto found = summary.findings.find("background"); found != summary.findings.end())
    add("--background", JSON(found->second.at(0)).dump());
  if (const auto found = summary.findings.find("result_noise"); found != summary.findings.end())
    add("--tolerance", JSON(settings.tolerance * found->second.at(0) / summary.noiseLevel).dump());
  return words;
}

JSON ListFindings(const std::map<std::string, std::vector<double>>& findings)
{
  JSON list = JSON::object();
  for (const auto& [name, values] : findings)
    if (name == "outlier_slices")
      for (std::size_t first = 0; first + 1 < values.size(); first += 2)
        list[name].push_back({{"volume", std::lround(values[first])}, {"slice", std::lround(values[first + 1])}});
    else if (name == "found_brain")
      list["auto_mask"] = values.at(0) != 0 ? "brain" : "object";
    else
      list[name] = values.size() == 1 && name != "high_shells" ? JSON(values[0]) : JSON(values);
  return list;
}

} // namespace

std::string Report::ToJSON() const
{
  const auto textOrNull = [](const std::string& text) { return text.empty() ? JSON() : JSON(text); };

  const JSON head{{"format", 1}, {"version", GetVersion()}, {"command", command}};
  JSON report = head;
  const auto listOrNull = [](const std::vector<double>& list) { return list.empty() ? JSON() : JSON(list); };
  for (const auto& [name, value] : entries)
    if (const auto* text = std::get_if<std::string>(&value))
      report[name] = textOrNull(*text);
    else if (const auto* list = std::get_if<std::vector<double>>(&value))
      report[name] = listOrNull(*list);
    else
      report[name] = std::visit([](const auto& number) { return JSON(number); }, value);
  report.update(head);
  report["mask"] = textOrNull(settings.mask);
  report["data_weights"] = textOrNull(settings.dataWeights);
  if (!settings.guide.empty())
    report["guide"] = settings.guide;
  report["regularizer"] = textOrNull(settings.regularizer);
  report["order"] = settings.order;
  report["coupling"] = settings.coupling;
  if (settings.rank)
    report["rank"] = *settings.rank;
  if (settings.timeAxis)
    report["time_axis"] = *settings.timeAxis + 1;
  for (const auto& [name, values] : summary.parameters)
    if (name == "directions" || name == "frequencies")
    {
      report.erase(name);
      for (std::size_t first = 0; first + MaximumAxes <= values.size(); first += MaximumAxes)
        report[name].push_back(std::vector(&values[first], &values[first] + MaximumAxes));
    }
    else
      report[name] = values.size() == 1 ? JSON(values[0]) : JSON(values);
  report.update(ListFindings(summary.findings));
  report["weights"] = summary.weights;
  report["automatic_weights"] = !settings.hasGivenWeights;
  report["strength"] = settings.strength;
  report["noise"] = settings.noise;
  report["sigma"] = summary.noiseLevel;
  report["automatic_sigma"] = !settings.hasGivenNoiseLevel;
  if (summary.misfit > 0)
    report["misfit"] = summary.misfit;
  if (!summary.notes.empty())
    report["notes"] = summary.notes;
  if (!summary.warnings.empty())
    report["warnings"] = summary.warnings;
  if (command == "denoise")
  {
    report["time_cost"] = summary.timeCost > 0 ? JSON(summary.timeCost) : JSON();
    report["flattened_changes"] = summary.flattenedChanges;
  }
  if (command == "denoise" || command == "deconvolve")
  {
    report["noise_description"] = textOrNull(summary.noiseDescription);
    report["noise_in_words"] = textOrNull(summary.noiseInWords);
    report["repeat_with"] = ListChoices(summary, settings);
  }
  if (!summary.channels.empty())
    report.erase("channels");
  for (const ChannelSummary& channel : summary.channels)
  {
    report["channels"].push_back({{"weights", channel.weights},
                                  {"sigma", channel.noiseLevel},
                                  {"noise_description", textOrNull(channel.noiseDescription)},
                                  {"noise_in_words", textOrNull(channel.noiseInWords)}});
    if (channel.misfit > 0)
      report["channels"].back()["misfit"] = channel.misfit;
    report["channels"].back().update(ListFindings(channel.findings));
  }
  report["range"] = listOrNull(settings.range);
  report["non_negative"] = settings.isNonNegative || summary.addedNonNegativity;
  report["solver"] = ownSolver.empty() ? detail::Text(summary.algorithm) : ownSolver;
  report["preconditioner"] =
      summary.algorithm == Algorithm::PrimalDual || !ownSolver.empty() ? JSON() : JSON(settings.preconditioner);
  report["tolerance"] = settings.tolerance;
  report["max_iterations"] = settings.maximumIterations;
  report["threads"] = settings.threads;
  report["non_finite_values"] = nonFinite;
  report["iterations"] = summary.iterations;
  report["gap"] = summary.gap;
  report["distance"] = summary.distance;
  report["stop_reason"] = ToString(summary.stopReason);
  report["seconds"] = seconds;
  return report.dump(2, ' ', false, JSON::error_handler_t::replace) + '\n'; // file names need not be UTF-8
}

} // namespace hotv
