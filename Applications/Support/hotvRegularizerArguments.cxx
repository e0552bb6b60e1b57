#include "hotvRegularizerArguments.h"

#include "detail/hotvMessages.h"
#include "hotvAnisotropicTVRegularizer.h"
#include "hotvDirectionalICTGVRegularizer.h"
#include "hotvError.h"
#include "hotvGuidedRegularizers.h"
#include "hotvICTGVRegularizer.h"
#include "hotvICTVRegularizer.h"
#include "hotvLaplacianTVRegularizer.h"
#include "hotvOscillationRegularizers.h"
#include "hotvRoundedTVRegularizers.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTVSumRegularizer.h"
#include "hotvTensorTGVRegularizer.h"

#include <charconv>

namespace hotv::app
{
namespace
{

using detail::Text;

/** Each as X:Y[:Z[:T]]. */
std::vector<AxisVector> ParseVectors(const std::string& option, const std::vector<std::string>& texts)
{
  std::vector<AxisVector> vectors;
  for (const std::string& text : texts)
  {
    AxisVector& vector = vectors.emplace_back();
    const char* next = text.data();
    const char* const end = next + text.size();
    for (int axis = 0;; ++axis, ++next)
    {
      const auto [stop, error] = std::from_chars(next, end, vector[axis]);
      next = stop;
      if (error != std::errc() || (next != end && (*next != ':' || axis + 1 == MaximumAxes)) ||
          (next == end && axis == 0))
        throw UsageError(Text(option, ": \"", text, "\" is not of the form X:Y or X:Y:Z"));
      if (next == end)
        break;
    }
  }
  return vectors;
}

/** The arguments, resolved. */
struct Choice : RegularizerArguments
{
  int resolvedOrder;
  ChannelCoupling resolvedCoupling;
};

struct Entry
{
  std::string_view name;
  int order;
  /** Those that it takes. */
  std::string_view options;
  RegularizerPointer (*make)(const Choice&);
};

template <typename T, typename... Arguments>
RegularizerPointer Make(const Arguments&... arguments)
{
  return std::make_shared<T>(arguments...);
}

template <typename T>
RegularizerPointer MakeOfOrder(const Choice& choice)
{
  return Make<T>(choice.resolvedOrder, choice.resolvedCoupling);
}

template <typename T>
RegularizerPointer MakeRounded(const Choice& choice)
{
  return Make<T>(choice.epsilon.value_or(0), choice.resolvedCoupling);
}

template <typename T>
RegularizerPointer MakeCoupled(const Choice& choice)
{
  return Make<T>(choice.resolvedCoupling);
}

template <typename T>
RegularizerPointer MakeGuided(const Choice& choice)
{
  return Make<T>(choice.resolvedOrder, choice.guideContrast.value_or(0), choice.resolvedCoupling);
}

RegularizerPointer MakeTensor(const Choice& choice)
{
  return Make<TensorTGVRegularizer>(choice.resolvedOrder, choice.rank.value_or(2));
}

RegularizerPointer MakeICTGV(const Choice& choice)
{
  std::array<double, 2> ratios = ICTGVRegularizer::DefaultTimeRatios;
  if (!choice.timeRatios.empty() && choice.timeRatios.size() != 2)
    throw Error("--time-ratios takes two numbers, such as 4,0.5");
  std::ranges::copy(choice.timeRatios, ratios.begin());
  return Make<ICTGVRegularizer>(ratios, static_cast<int>(choice.GetTimeAxis().value_or(0)), choice.resolvedCoupling);
}

RegularizerPointer MakeDirectional(const Choice& choice)
{
  return Make<DirectionalICTGVRegularizer>(ParseVectors("--directions", choice.directions),
                                           choice.anisotropy.value_or(DirectionalICTGVRegularizer::DefaultAnisotropy),
                                           choice.resolvedCoupling);
}

RegularizerPointer MakeOscillation(const Choice& choice)
{
  const std::vector<AxisVector> frequencies = ParseVectors("--frequencies", choice.frequencies);
  if (choice.name == "oscillation-ictgv")
    return Make<OscillationICTGVRegularizer>(frequencies, choice.resolvedCoupling);
  if (frequencies.size() > 1)
    throw Error("oscillation-tgv takes one frequency; oscillation-ictgv takes several");
  return Make<OscillationTGVRegularizer>(frequencies.empty() ? std::nullopt : std::optional(frequencies[0]),
                                         choice.resolvedCoupling);
}

constexpr Entry Entries[] = {
    {"tgv", 2, "--order --coupling", MakeOfOrder<TGVRegularizer>},
    {"tv", 1, "--order --coupling", MakeOfOrder<TVRegularizer>},
    {"huber-tv", 1, "--epsilon --coupling", MakeRounded<HuberTVRegularizer>},
    {"smooth-tv", 1, "--epsilon --coupling", MakeRounded<SmoothTVRegularizer>},
    {"anisotropic-tv", 1, "--coupling", MakeCoupled<AnisotropicTVRegularizer>},
    {"laplacian-tv", 2, "--coupling", MakeCoupled<LaplacianTVRegularizer>},
    {"tv-sum", 2, "--order --coupling", MakeOfOrder<TVSumRegularizer>},
    {"ictv", 2, "--order --coupling", MakeOfOrder<ICTVRegularizer>},
    {"td", 1, "--rank", MakeTensor},
    {"tensor-tgv", 2, "--order --rank", MakeTensor},
    {"ictgv", 2, "--time-ratios --time-axis --coupling", MakeICTGV},
    {"directional-ictgv", 2, "--directions --anisotropy --coupling", MakeDirectional},
    {"oscillation-tgv", 2, "--frequencies --coupling", MakeOscillation},
    {"oscillation-ictgv", 2, "--frequencies --coupling", MakeOscillation},
    {"image-driven-tgv", 2, "--order --guide-contrast --coupling", MakeGuided<ImageDrivenTGVRegularizer>},
    {"nonlocal-tv", 1, "--guide-contrast --coupling", MakeGuided<NonlocalTGVRegularizer>},
    {"nonlocal-tgv", 2, "--guide-contrast --coupling", MakeGuided<NonlocalTGVRegularizer>},
    {"none", 0, "", [](const Choice&) { return RegularizerPointer(); }}};

const Entry& Find(const std::string& name)
{
  return *std::ranges::find(Entries, name, &Entry::name);
}

} // namespace

int RegularizerArguments::GetOrder(std::size_t numberOfWeights) const
{
  const bool followsWeights = (name == "tv-sum" || name == "ictv") && numberOfWeights > 0;
  return order.value_or(followsWeights ? static_cast<int>(numberOfWeights) : Find(name).order);
}

std::optional<unsigned> RegularizerArguments::GetTimeAxis() const
{
  return name == "ictgv" ? std::optional<unsigned>(timeAxis.value_or(MaximumAxes) - 1) : std::nullopt;
}

bool RegularizerArguments::HasOptions() const
{
  return order || epsilon || rank || timeAxis || anisotropy || guideContrast || !coupling.empty() ||
         !timeRatios.empty() || !directions.empty() || !frequencies.empty();
}

RegularizerPointer RegularizerArguments::Make(const std::vector<double>& weights) const
{
  const Entry& entry = Find(name);
  for (const auto& [option, isGiven] : {std::pair("--order", order && *order != entry.order),
                                        {"--coupling", !coupling.empty()},
                                        {"--epsilon", epsilon.has_value()},
                                        {"--rank", rank.has_value()},
                                        {"--guide-contrast", guideContrast.has_value()},
                                        {"--time-ratios", !timeRatios.empty()},
                                        {"--time-axis", timeAxis.has_value()},
                                        {"--directions", !directions.empty()},
                                        {"--anisotropy", anisotropy.has_value()},
                                        {"--frequencies", !frequencies.empty()}})
    if (isGiven && entry.options.find(option) == std::string_view::npos)
      throw UsageError(Text("--regularizer ", name, " takes no ", option));
  try
  {
    RegularizerPointer result = entry.make(
        {*this, GetOrder(weights.size()), FromName(coupling, ChannelCoupling::Spectral, ChannelCoupling::Frobenius)});
    if (!weights.empty() && !result)
      throw Error("--regularizer none takes no --weights");
    if (!weights.empty())
      result->ValidateWeights(weights);
    return result;
  }
  catch (const Error& error)
  {
    throw UsageError(error.what());
  }
}

void AddRegularizerOptions(const Command& command, RegularizerArguments& arguments)
{
  std::vector<std::string> names;
  std::string list;
  for (const Entry& entry : Entries)
    if ((entry.name != "none" || arguments.mayBeNone) &&
        (entry.options.find("--guide") == std::string_view::npos || arguments.mayBeGuided))
      list += names.emplace_back(entry.name) + (entry.name == arguments.name ? " (the default), " : ", ");
  list.resize(list.size() - 2);
  if (arguments.name.empty())
    list += " (default: " + arguments.defaultHelp + ')';
  const Command group = command.InGroup("Regulariser");
  group.AddOption("--regularizer,--regulariser", "NAME", arguments.name, list).OneOf(names);
  group.AddOption("--order", "K", arguments.order, "Of tgv, tv, tv-sum, ictv and tensor-tgv (default 1 for tv, else 2)")
      .AtLeast(1);
  group.AddOption("--coupling", "NORM", arguments.coupling, arguments.couplingHelp)
      .OneOf(GetNames(ChannelCoupling::Spectral));
  group
      .AddOption("--epsilon", "E", arguments.epsilon,
                 "The gradient below which huber-tv and smooth-tv are round (default: from the noise)")
      .Positive();
  group
      .AddOption("--rank", "R", arguments.rank,
                 "Of the tensors of td and tensor-tgv: 2 (the default), or 1 for vectors")
      .Between(1, 4);
  group.AddOption("--time-axis", "N", arguments.timeAxis, "The axis that is time to ictgv, counted from 1 (default 4)")
      .Between(1, MaximumAxes);
  group
      .AddOption("--time-ratios", "SLOW,FAST", arguments.timeRatios,
                 "The cost of time over space in the parts of ictgv (default 4,0.5)")
      .Positive();
  group.AddOption("--directions", "X:Y[:Z],...", arguments.directions,
                  "Of directional-ictgv (default: the image's main one)");
  group
      .AddOption("--anisotropy", "A", arguments.anisotropy,
                 "The cost of differences across those directions (default 0.1)")
      .Positive();
  group.AddOption("--frequencies", "X:Y[:Z],...", arguments.frequencies,
                  "Of the oscillation regularisers, in cycles a voxel (default: found in the image)");
  if (arguments.mayBeGuided)
    group
        .AddOption("--guide-contrast", "C", arguments.guideContrast,
                   "The step in the guide at which smoothing has fallen to 1/e (default: from the guide)")
        .Positive();
}

} // namespace hotv::app
