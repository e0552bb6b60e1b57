#ifndef hotvRegularizerCases_h
#define hotvRegularizerCases_h

#include "hotvAnisotropicTVDenoisingImageFilter.h"
#include "hotvDenoisingImageFilter.h"
#include "hotvDirectionalICTGVDenoisingImageFilter.h"
#include "hotvFeeder.h"
#include "hotvGuidedDenoisingImageFilters.h"
#include "hotvHuberTVDenoisingImageFilter.h"
#include "hotvICTGVDenoisingImageFilter.h"
#include "hotvICTVDenoisingImageFilter.h"
#include "hotvLaplacianTVDenoisingImageFilter.h"
#include "hotvOscillationICTGVDenoisingImageFilter.h"
#include "hotvOscillationTGVDenoisingImageFilter.h"
#include "hotvSmoothTVDenoisingImageFilter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTVDenoisingImageFilter.h"
#include "hotvTVRegularizer.h"
#include "hotvTVSumDenoisingImageFilter.h"
#include "hotvTensorTGVDenoisingImageFilter.h"

namespace hotv::test
{

template <typename TFilter>
struct Plain : Case<TFilter>
{
  static void Connect(TFilter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    if constexpr (requires { filter.SetGuideContrast(1); })
      filter.SetGuideImage(feed.Other<Volume>(MakeRamps(CaseGrid)));
    if constexpr (requires { filter.SetFrequency({}); })
      filter.SetFrequency({0.05, 0.02});
    if constexpr (requires { filter.SetFrequencies({}); })
      filter.SetFrequencies({{0.25, 0.1}});
    if constexpr (requires { filter.SetDirections({}); })
      filter.SetDirections({{1, 0}, {0, 1}});
  }
};

struct TensorField : Case<TensorTGVDenoisingImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(AddNoise(MakeRamps(CaseGrid, 3), 8)));
    filter.SetRank(1);
  }
};

struct GivenRegularizer : Case<DenoisingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetRegularizer(std::make_shared<TVRegularizer>(2));
  }
};

using TGV = Plain<TGVDenoisingImageFilter<Volume>>;
using TV = Plain<TVDenoisingImageFilter<Volume>>;
using HuberTV = Plain<HuberTVDenoisingImageFilter<Volume>>;
using SmoothTV = Plain<SmoothTVDenoisingImageFilter<Volume>>;
using AnisotropicTV = Plain<AnisotropicTVDenoisingImageFilter<Volume>>;
using LaplacianTV = Plain<LaplacianTVDenoisingImageFilter<Volume>>;
using TVSum = Plain<TVSumDenoisingImageFilter<Volume>>;
using ICTV = Plain<ICTVDenoisingImageFilter<Volume>>;
using ICTGV = Plain<ICTGVDenoisingImageFilter<Volume>>;
using DirectionalICTGV = Plain<DirectionalICTGVDenoisingImageFilter<Volume>>;
using OscillationTGV = Plain<OscillationTGVDenoisingImageFilter<Volume>>;
using OscillationICTGV = Plain<OscillationICTGVDenoisingImageFilter<Volume>>;
using ImageDrivenTGV = Plain<ImageDrivenTGVDenoisingImageFilter<Volume>>;
using NonlocalTGV = Plain<NonlocalTGVDenoisingImageFilter<Volume>>;
static_assert(std::is_same_v<NonlocalTGV::Filter, GuidedDenoisingImageFilter<NonlocalTGVRegularizer, Volume>>);

} // namespace hotv::test

#endif
