#include "detail/hotvMessages.h"
#include "hotvAnisotropicTVRegularizer.h"
#include "hotvDirectionalICTGVRegularizer.h"
#include "hotvGuidedRegularizers.h"
#include "hotvICTGVRegularizer.h"
#include "hotvICTVRegularizer.h"
#include "hotvLaplacianTVRegularizer.h"
#include "hotvOscillationRegularizers.h"
#include "hotvReport.h"
#include "hotvRoundedTVRegularizers.h"
#include "hotvTGVRegularizer.h"
#include "hotvTVRegularizer.h"
#include "hotvTVSumRegularizer.h"
#include "hotvTensorTGVRegularizer.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

/** If the regulariser is a T, this sets its name. `order` is for those that have no choice of it. */
template <typename T>
const T* NameIf(const Regularizer* used, ReportedSettings& settings, const char* name, int order = 0)
{
  const auto* own = dynamic_cast<const T*>(used);
  if (own == nullptr)
    return nullptr;
  settings.regularizer = name;
  settings.order = order;
  if constexpr (requires { own->GetOrder(); })
    settings.order = own->GetOrder();
  return own;
}

/** As `--regularizer` calls it. One that the program does not have keeps its own name. */
void Name(const Regularizer* used, ReportedSettings& settings)
{
  settings.regularizer = used != nullptr ? used->GetName() : "";
  if (const auto* stencil = dynamic_cast<const StencilRegularizer*>(used))
    settings.coupling = Text(stencil->GetCoupling());
  NameIf<TGVRegularizer>(used, settings, "tgv");
  NameIf<TVRegularizer>(used, settings, "tv");
  NameIf<HuberTVRegularizer>(used, settings, "huber-tv", 1);
  NameIf<SmoothTVRegularizer>(used, settings, "smooth-tv", 1);
  NameIf<AnisotropicTVRegularizer>(used, settings, "anisotropic-tv", 1);
  NameIf<LaplacianTVRegularizer>(used, settings, "laplacian-tv", 2);
  NameIf<TVSumRegularizer>(used, settings, "tv-sum");
  NameIf<ICTVRegularizer>(used, settings, "ictv");
  NameIf<DirectionalICTGVRegularizer>(used, settings, "directional-ictgv", 2);
  NameIf<OscillationTGVRegularizer>(used, settings, "oscillation-tgv", 2);
  NameIf<OscillationICTGVRegularizer>(used, settings, "oscillation-ictgv", 2);
  NameIf<ImageDrivenTGVRegularizer>(used, settings, "image-driven-tgv");
  NameIf<NonlocalTGVRegularizer>(used, settings, "nonlocal-tgv");
  if (const auto* own = NameIf<TensorTGVRegularizer>(used, settings, "tensor-tgv"))
    settings.rank = own->GetRank();
  if (const auto* own = NameIf<ICTGVRegularizer>(used, settings, "ictgv", 2); own && own->GetTimeAxis() >= 0)
    settings.timeAxis = own->GetTimeAxis();
}

} // namespace

ReportedSettings DescribeSettings(const ModelOptions& options, const Regularizer* used)
{
  ReportedSettings settings;
  Name(used, settings);
  settings.hasGivenWeights = !options.weights.empty();
  settings.strength = options.strength;
  settings.noise = Text(options.noise.value_or(NoiseType::Gaussian));
  settings.hasGivenNoiseLevel = options.noiseLevel.has_value();
  settings.isNonNegative = options.lowerBound == 0 && std::isinf(options.upperBound);
  if (!settings.isNonNegative && (std::isfinite(options.lowerBound) || std::isfinite(options.upperBound)))
    settings.range = {options.lowerBound, options.upperBound};
  settings.preconditioner = Text(options.solver.preconditioner);
  settings.tolerance = options.solver.tolerance;
  settings.maximumIterations = options.solver.maximumIterations;
  settings.threads = options.solver.threads;
  return settings;
}

} // namespace hotv::detail
