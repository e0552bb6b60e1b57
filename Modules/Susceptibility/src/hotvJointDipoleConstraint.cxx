#include "hotvJointDipoleConstraint.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

// These change the speed alone. They were fitted on a simulated head at 2 mm and on two measured scans.

/** B is this share of A, plus the least share of A's mean. */
constexpr float ConstraintShare = 0.7F;
constexpr double LeastShare = 0.008;
constexpr float MisfitStepSize = 6;
/** Steps of the slack, over the inverse of A's mean. A longer one would stall the multiplier's lowest frequencies. */
constexpr double FirstSlackStep = 1;
constexpr double ShortestSlackStep = 0.01;
constexpr double LongestSlackStep = 3;
/** The slack's step over the ratio of its movement to the multiplier's, and the share of the way there, in logarithms,
 * that each span goes. While the two only swing, that ratio is the step itself, so the bias must be below one. */
constexpr double SlackBias = 0.5;
constexpr double SlackResponsiveness = 0.9;

} // namespace

JointDipoleConstraint::JointDipoleConstraint(DipoleConstraint& constraint, const Sweep& sweep)
    : m_Constraint(constraint), m_Descent(constraint.GetGrid(), constraint.GetThreads()),
      m_Image(Grid{m_Descent.GetSize()}, 2), m_Multiplier(Grid{m_Descent.GetSize()}, 2)
{
  // Along the last axis, the frequencies are every fourth of those of a periodic grid of twice the depth.
  const Coordinates& size = m_Descent.GetSize();
  const Grid periodic{{size[0], size[1], 4 * size[2], 1}};
  const std::vector<std::vector<double>> norms = sweep.GetBlockNorms();
  for (std::size_t number = 0; number < norms.size(); ++number)
  {
    if (norms[number][0] == 0)
      continue;
    const std::vector<float> all = sweep.GetImageSymbol(static_cast<int>(number), periodic.size);
    Block& block = m_Blocks.emplace_back(Block{number, std::vector<float>(m_Image.GetGrid().GetNumberOfVoxels())});
    for (Index y = 0; y < size[1]; ++y)
      for (Index z = 0; z < size[2]; ++z)
        std::copy_n(all.begin() + periodic.ToOffset({0, y, (4 * (z + size[2]) - 1) % periodic.size[2]}), size[0],
                    block.symbol.begin() + m_Descent.GetOffset(y, z));
    block.mean = std::reduce(block.symbol.begin(), block.symbol.end(), 0.0) / static_cast<double>(block.symbol.size());
  }
}

Index JointDipoleConstraint::EstimateMemory(const Grid& grid, int numberOfWeights)
{
  return grid.GetNumberOfVoxels() * (6 + numberOfWeights) / 2 * Index{sizeof(float)};
}

void JointDipoleConstraint::AdaptSlackStep(double meanStiffness)
{
  const auto [slack, multiplier] = m_Constraint.MeasureMovement();
  if (m_SlackStep == 0)
    m_SlackStep = FirstSlackStep / meanStiffness;
  else if (slack > 0 && multiplier > 0)
    m_SlackStep *= std::pow(SlackBias * slack / multiplier / m_SlackStep, SlackResponsiveness);
  m_SlackStep = std::clamp(m_SlackStep, ShortestSlackStep / meanStiffness, LongestSlackStep / meanStiffness);
}

void JointDipoleConstraint::BeginSpan(const std::vector<double>& coefficients, double ridge)
{
  double mean = 0;
  for (Block& block : m_Blocks)
  {
    block.coefficient = static_cast<float>(coefficients[block.number]);
    mean += block.coefficient * block.mean;
  }
  m_Ridge = ridge;
  m_LeastShare = LeastShare * mean;
  AdaptSlackStep(mean);
}

void JointDipoleConstraint::Descend(Field& force, double relaxation)
{
  const Coordinates& size = m_Descent.GetSize();
  const auto stepRows =
      [&](Index y, PlaneSpectrum& violation, const StencilSymbol& wave, const StencilSymbol& laplacian)
  {
    std::vector<float> stiffness(size[0]);
    m_Descent.Open(y);
    for (Index z = 0; z < size[2]; ++z)
    {
      const Index first = m_Descent.GetOffset(y, z);
      std::ranges::fill(stiffness, static_cast<float>(m_Ridge));
      for (const Block& block : m_Blocks)
        std::transform(stiffness.begin(), stiffness.end(), block.symbol.begin() + first, stiffness.begin(),
                       [factor = block.coefficient](float sum, float value) { return sum + factor * value; });
      StepJointly({{wave.GetRow(y, z), laplacian.GetRow(y, z), MisfitStepSize, static_cast<float>(m_SlackStep)},
                   stiffness.data(),
                   ConstraintShare,
                   static_cast<float>(m_LeastShare),
                   static_cast<float>(relaxation),
                   ComplexRow{m_Image.GetComponent(0), m_Image.GetComponent(1)}.Skip(first),
                   ComplexRow{m_Multiplier.GetComponent(0), m_Multiplier.GetComponent(1)}.Skip(first)},
                  m_Descent.GetRow(y, z), violation.GetRow(y, z), size[0]);
    }
    m_Descent.Close(y);
  };
  const Index plane = force.GetGrid().GetStride(2);
  float* values = force.GetComponent(0);
  m_Descent.Load(
      [&](Index z, float* target)
      {
        std::fill_n(target, plane, 0.0F);
        for (const auto [begin, end] : m_Constraint.GetDomain().InPlane(z))
          std::copy(values + begin, values + end, target + (begin - z * plane));
      });
  m_Constraint.StepWith(stepRows, nullptr, {MisfitStepSize, m_SlackStep, relaxation});
  m_Descent.Unload(
      [&](Index z, const float* descent)
      {
        for (const auto [begin, end] : m_Constraint.GetDomain().InPlane(z))
          std::copy_n(descent + (begin - z * plane), end - begin, values + begin);
      });
}

} // namespace hotv::detail
