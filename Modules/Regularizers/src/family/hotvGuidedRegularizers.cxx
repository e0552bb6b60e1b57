#include "hotvGuidedRegularizers.h"

#include "detail/hotvGaussianBlur.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvError.h"
#include "stencil/hotvModulation.h"
#include "stencil/hotvTGVStencil.h"

#include <cmath>

namespace hotv
{
namespace
{

using namespace detail;

/** No edge is free, or a voxel that is unlike all its neighbours would keep its noise. */
constexpr float LeastFactor = 0.03F;

bool IsInside(const Mask* mask, Index voxel)
{
  return mask == nullptr || mask->empty() || (*mask)[voxel] != 0;
}

/** Within the mask, for data that guide themselves. */
Field Smooth(const Field& values, const Mask* mask, int threads)
{
  const Grid grid = values.GetGrid().Normalized();
  const int count = values.GetNumberOfComponents();
  Field all(grid, count + 1);
  for (int c = 0; c <= count; ++c)
    for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
      all.GetComponent(c)[i] = !IsInside(mask, i) ? 0 : c < count ? values.GetComponent(c)[i] : 1;
  all = BlurByGaussian(std::move(all), 1.2, threads);
  Field result(grid, count);
  for (int c = 0; c < count; ++c)
    std::transform(all.GetComponent(c), all.GetComponent(c + 1), all.GetComponent(count), result.GetComponent(c),
                   [](float sum, float weight) { return weight > 0 ? sum / weight : 0; });
  return result;
}

/** The guide of a domain whose grid is a normalised one. */
class Guide
{
public:
  Guide(const Domain& domain, double contrast) : m_Domain(domain), m_Contrast(static_cast<float>(contrast))
  {
    if (domain.guide == nullptr || contrast == 0)
      throw Error("a guided regulariser needs a guide, and this model has none");
    if (domain.guide->GetGrid().Normalized().size != domain.grid.size)
      throw Error("the guide does not lie on the grid of the result");
    if (domain.isSelfGuided)
      m_Smoothed = Smooth(*domain.guide, domain.mask, domain.threads);
  }

  int GetNumberOfChannels() const { return m_Domain.guide->GetNumberOfComponents(); }

  /** Over the contrast. Zero where either voxel is outside. */
  float GetDifference(int channel, const Coordinates& at, const Coordinates& offset) const
  {
    const Coordinates other = Add(at, offset);
    const Grid& grid = m_Domain.grid;
    if (!grid.Contains(other) || !IsInside(m_Domain.mask, grid.ToOffset(at)) ||
        !IsInside(m_Domain.mask, grid.ToOffset(other)))
      return 0;
    const float* values = (m_Domain.isSelfGuided ? m_Smoothed : *m_Domain.guide).GetComponent(channel);
    const float difference = (values[grid.ToOffset(other)] - values[grid.ToOffset(at)]) / m_Contrast;
    return std::isfinite(difference) ? std::clamp(difference, -1e6F, 1e6F) : 0;
  }

  /** For the sum of the channels' squared differences. */
  float GetFactor(float squares) const
  {
    return std::max(m_Least, std::exp(-std::sqrt(squares / static_cast<float>(GetNumberOfChannels()))));
  }

  template <typename Visit>
  void ForVoxels(Visit visit) const
  {
    const Grid& grid = m_Domain.grid;
    ParallelForRanges(grid.GetNumberOfRows(), 16, m_Domain.threads,
                      [&](Index begin, Index end)
                      {
                        for (Index row = begin; row < end; ++row)
                          for (Coordinates at = grid.ToCoordinates(row * grid.size[0]); at[0] < grid.size[0]; ++at[0])
                            visit(at, row * grid.size[0] + at[0]);
                      });
  }

private:
  const Domain& m_Domain;
  float m_Contrast;
  float m_Least = LeastFactor;
  Field m_Smoothed;
};

/** One of each pair of opposite offsets. */
std::vector<Coordinates> GetOffsets(int axes)
{
  Coordinates size{1, 1, 1, 1};
  std::fill_n(size.begin(), axes, 5);
  std::vector<Coordinates> offsets;
  ForEachVoxel(size,
               [&](Coordinates offset)
               {
                 Index steps = 0;
                 Index farthest = 0;
                 for (int a = 0; a < axes; ++a)
                 {
                   steps += std::abs(offset[a] -= 2);
                   farthest = std::max(farthest, std::abs(offset[a]));
                 }
                 if (offset > Coordinates() && (axes <= 2 || steps <= 2 || (axes == 3 && farthest == 1)))
                   offsets.push_back(offset);
               });
  return offsets;
}

} // namespace

GuidedRegularizer::GuidedRegularizer(int order, double contrast, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_Order(order), m_Contrast(contrast)
{
  if (order < 1 || order > 2)
    throw Error("a guided regulariser has the order 1 or 2");
  if (!(contrast >= 0 && std::isfinite(contrast)))
    throw Error("the contrast of a guide must be a positive number");
}

std::map<std::string, std::vector<double>> GuidedRegularizer::GetParameters() const
{
  if (m_Contrast == 0)
    return {};
  return {{"guide_contrast", {m_Contrast}}};
}

double GuidedRegularizer::ChooseContrast(const ParameterSample& sample)
{
  std::vector<float> steps;
  double sum = 0;
  bool isSelfGuided = false;
  for (const MaskedField& tile : sample.tiles)
  {
    isSelfGuided = tile.guide.GetNumberOfComponents() == 0;
    const Field guide = isSelfGuided ? Smooth(tile.values, &tile.mask, 1) : tile.guide;
    const Index voxels = guide.GetGrid().GetNumberOfVoxels();
    for (Index i = 1; i < std::ssize(guide.GetValues()); ++i)
      if (const float step = std::abs(guide.GetValues()[i] - guide.GetValues()[i - 1]);
          i % guide.GetGrid().Normalized().size[0] > 0 && tile.IsInside(i % voxels) && tile.IsInside(i % voxels - 1) &&
          std::isfinite(step))
        sum += steps.emplace_back(step);
  }
  // In a guide without noise the median is zero, and the edges make the mean.
  const double usual =
      std::max<double>(SelectQuantile(steps, 0.5), 0.3 * sum / std::max<double>(1, static_cast<double>(steps.size())));
  return usual > 0 ? (isSelfGuided ? 5 : 2.5) * usual : 1;
}

RegularizerPointer ImageDrivenTGVRegularizer::Complete(const ParameterSample& sample) const
{
  return GetContrast() > 0
             ? nullptr
             : std::make_shared<ImageDrivenTGVRegularizer>(GetOrder(), ChooseContrast(sample), GetCoupling());
}

Stencil ImageDrivenTGVRegularizer::MakeStencil(const Space& space) const
{
  return MakeTGVStencil(space.axes, GetOrder());
}

Modulation ImageDrivenTGVRegularizer::Modulate(const Domain& domain) const
{
  const Guide guide(domain, GetContrast());
  const int axes = std::max(1, domain.grid.GetNumberOfAxes());
  Modulation modulation{{}, Field(domain.grid, axes)};
  guide.ForVoxels(
      [&](const Coordinates& at, Index i)
      {
        // The channel with the strongest edge gives the direction.
        std::array<float, MaximumAxes> strongest{};
        float most = 0;
        float total = 0;
        for (int c = 0; c < guide.GetNumberOfChannels(); ++c)
        {
          std::array<float, MaximumAxes> gradient{};
          float squares = 0;
          for (int a = 0; a < axes; ++a)
          {
            Coordinates offset{};
            offset[a] = 1;
            const float difference = guide.GetDifference(c, at, offset);
            gradient[a] = difference / static_cast<float>(domain.grid.spacing[a]);
            squares += gradient[a] * gradient[a];
            total += difference * difference;
          }
          strongest = squares > most ? gradient : strongest;
          most = std::max(most, squares);
        }
        const float scale = most > 1e-20F ? std::sqrt((1 - guide.GetFactor(total)) / most) : 0;
        for (int a = 0; a < axes; ++a)
          modulation.normals.GetComponent(a)[i] = scale * strongest[a];
      });
  return modulation;
}

NonlocalTGVRegularizer::NonlocalTGVRegularizer(int order, double contrast, ChannelCoupling coupling)
    : GuidedRegularizer(order, contrast, coupling)
{
  RefuseMatrixCouplings("a non-local regulariser");
}

RegularizerPointer NonlocalTGVRegularizer::Complete(const ParameterSample& sample) const
{
  return GetContrast() > 0
             ? nullptr
             : std::make_shared<NonlocalTGVRegularizer>(GetOrder(), ChooseContrast(sample), GetCoupling());
}

Stencil NonlocalTGVRegularizer::MakeStencil(const Space& space) const
{
  const std::vector<Coordinates> offsets = GetOffsets(space.axes);
  const Grid grid = space.grid.Normalized();
  const auto getLength = [&](const Coordinates& offset, int a)
  { return static_cast<double>(offset[a]) * grid.spacing[a]; };
  std::vector<double> shares;
  std::array<double, MaximumAxes> costs{}; // of a unit ramp along each axis
  for (const Coordinates& offset : offsets)
  {
    shares.push_back(1 / (std::pow(std::hypot(getLength(offset, 0), getLength(offset, 1), getLength(offset, 2)), 2) +
                          std::pow(getLength(offset, 3), 2)));
    for (int a = 0; a < space.axes; ++a)
      costs[a] += shares.back() * std::abs(getLength(offset, a));
  }

  Stencil stencil;
  stencil.primals.resize(1);
  stencil.primals.resize(GetOrder() == 2 ? 1 + space.axes : 1, {1});
  const auto add = [&](int primal, double factor, const Coordinates& shift)
  {
    if (factor != 0)
      stencil.terms.push_back({stencil.GetNumberOfDuals() - 1, primal, factor * std::abs(factor), {}, {}, shift});
  };
  for (int block = 0; block < GetOrder(); ++block)
    for (int n = 0; n < std::ssize(offsets); ++n)
    {
      const double share = shares[n] / (1.2 * std::ranges::max(costs));
      for (int primal = block; primal <= block * space.axes; ++primal)
      {
        stencil.duals.push_back({block, n});
        add(primal, share, offsets[n]);
        add(primal, -share, {});
      }
      for (int a = 0; a < space.axes && block + 1 < GetOrder(); ++a)
        for (const Coordinates& shift : {Coordinates(), offsets[n]})
          add(1 + a, -share * getLength(offsets[n], a) / 2, shift);
    }
  return stencil;
}

Modulation NonlocalTGVRegularizer::Modulate(const Domain& domain) const
{
  const Guide guide(domain, GetContrast());
  const std::vector<Coordinates> offsets = GetOffsets(std::max(1, domain.grid.GetNumberOfAxes()));
  Modulation modulation{Field(domain.grid, static_cast<int>(offsets.size()))};
  guide.ForVoxels(
      [&](const Coordinates& at, Index i)
      {
        for (int n = 0; n < std::ssize(offsets); ++n)
        {
          float squares = 0;
          for (int c = 0; c < guide.GetNumberOfChannels(); ++c)
          {
            const float difference = guide.GetDifference(c, at, offsets[n]);
            squares += difference * difference;
          }
          modulation.factors.GetComponent(n)[i] = guide.GetFactor(squares);
        }
      });
  return modulation;
}

} // namespace hotv
