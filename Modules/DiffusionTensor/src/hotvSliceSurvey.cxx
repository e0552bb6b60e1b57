#include "hotvSliceSurvey.h"

#include "hotvSignalModel.h"

#include <cmath>

namespace hotv::detail
{

namespace
{

constexpr double Unknown = std::numeric_limits<double>::quiet_NaN();

/** The mean of fewer voxels says more about eddy currents at the brain's edge than about the slice. */
constexpr double FewestVoxels = 150;
/** The slices on either side that a slice is compared with. */
constexpr Index Neighbors = 3;
/** An outlier departs by so many robust standard deviations, and by at least this logarithm. */
constexpr double OutlierSpreads = 6;
constexpr double LeastDeparture = 0.1;
/** A volume that has no like is compared with those of another contrast. Fluid makes it brighter, so only a large loss
 * counts. */
constexpr double LeastLoneLoss = 0.35;
constexpr std::size_t FewestAlike = 3;
/** Kurtosis shows in the living brain above this b-value. Fixed tissue decays more slowly, and there it does not until
 * the logarithm of the signal has fallen by one. */
constexpr double HighB = 1500;

/** Of those that are known. */
double FindMedian(std::vector<double> values)
{
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty())
    return Unknown;
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

double FindSpread(std::vector<double> departures)
{
  for (double& departure : departures)
    departure = std::abs(departure);
  const double median = FindMedian(std::move(departures));
  return std::isnan(median) ? 0 : median / 0.6745;
}

} // namespace

void ForEachBundleOfRows(const Grid& grid, const std::function<void(const Box&)>& visit)
{
  constexpr Index side = 8;
  for (Index z = 0; z < grid.size[2]; z += side)
    for (Index y = 0; y < grid.size[1]; y += side)
      visit({{0, y, z}, {grid.size[0], std::min(side, grid.size[1] - y), std::min(side, grid.size[2] - z), 1}});
}

SliceSurvey::SliceSurvey(const Grid& grid, const ImageSample::Reader& read, const GradientTable& table)
    : m_Table(table), m_Shells(SignalModel(table, 1).ListShells()),
      m_Logarithms(table.bValues.size(), std::vector<double>(grid.size[2]))
{
  std::vector<std::vector<double>> counts = m_Logarithms;
  std::vector<double> inside(grid.size[2]);
  ForEachBundleOfRows(grid,
                      [&](const Box& box)
                      {
                        const MaskedField signals = read(box);
                        const Index area = box.size[0] * box.size[1];
                        for (Index z = 0; z < box.size[2]; ++z)
                        {
                          const Index slice = box.start[2] + z;
                          const std::span mask(signals.mask.data() + z * area, area);
                          const Index own = std::ranges::count(mask, 1);
                          inside[slice] += static_cast<double>(own);

                          for (int n = 0; n < signals.values.GetNumberOfComponents() && own > 0; ++n)
                          {
                            const float* values = signals.values.GetComponent(n) + z * area;
                            double sum = 0;
                            Index count = 0;
                            for (Index i = 0; i < area; ++i)
                              if (mask[i] != 0 && values[i] != MissingSample)
                              {
                                sum += values[i];
                                ++count;
                              }
                            m_Logarithms[n][slice] += sum;
                            counts[n][slice] += static_cast<double>(count);
                            m_Missing += own - count;
                          }
                        }
                      });
  m_Present = Field(Grid(), static_cast<int>(counts.size()));
  for (std::size_t n = 0; n < counts.size(); ++n)
    m_Present.GetValues()[n] = m_Missing > 0 && std::ranges::max(counts[n]) == 0 ? MissingSample : 1;
  // A slice that lacks a part of its voxels would be compared with other tissue.
  for (std::size_t n = 0; n < counts.size(); ++n)
    for (Index z = 0; z < grid.size[2]; ++z)
      m_Logarithms[n][z] = counts[n][z] >= std::max(FewestVoxels, 0.98 * inside[z])
                               ? std::log(std::max(m_Logarithms[n][z] / counts[n][z], 1e-30))
                               : Unknown;
}

bool SliceSurvey::HasEnoughVolumes() const
{
  return SignalModel(m_Table, 1).IsDetermined(m_Present, 0);
}

std::vector<std::vector<double>> SliceSurvey::Polish() const
{
  std::vector<std::vector<double>> rest = m_Logarithms;
  const auto centerVolumes = [&]
  {
    for (std::vector<double>& volume : rest)
      for (const double median = FindMedian(volume); double& value : volume)
        value -= median;
  };
  centerVolumes();
  const std::vector<std::vector<double>> centered = rest;
  std::vector<int> all;
  for (const std::vector<int>& shell : m_Shells)
    all.insert(all.end(), shell.begin(), shell.end());
  for (const std::vector<int>& shell : m_Shells)
    for (std::size_t z = 0; z < rest[0].size(); ++z)
    {
      std::vector<double> across;
      across.reserve(all.size());
      for (const int n : shell.size() >= FewestAlike ? shell : all)
        across.push_back(centered[n][z]);
      for (const double median = FindMedian(across); const int n : shell)
        rest[n][z] -= median;
    }
  centerVolumes();
  return rest;
}

std::vector<std::array<Index, 2>> SliceSurvey::FindOutliers() const
{
  const Index slices = std::ssize(m_Logarithms[0]);
  const std::vector<std::vector<double>> rest = Polish();
  // The second round compares with the neighbours that the first found sound, so that outliers do not hide each other.
  std::vector<std::vector<double>> sound = rest;
  std::vector<std::array<Index, 2>> outliers;
  for (int round = 0; round < 2; ++round)
  {
    std::vector<std::vector<double>> departures = rest;
    for (std::size_t n = 0; n < rest.size(); ++n)
      for (Index z = 0; z < slices; ++z)
      {
        std::vector<double> near;
        for (Index other = std::max<Index>(0, z - Neighbors); other < std::min(slices, z + Neighbors + 1); ++other)
          if (other != z && !std::isnan(sound[n][other]))
            near.push_back(sound[n][other]);
        departures[n][z] -= near.size() >= 2 ? FindMedian(near) : Unknown;
      }
    outliers.clear();
    sound = rest;
    for (const std::vector<int>& shell : m_Shells)
    {
      std::vector<double> ofShell;
      for (const int n : shell)
        ofShell.insert(ofShell.end(), departures[n].begin(), departures[n].end());
      const double usual = FindSpread(ofShell);
      for (Index z = 0; z < slices; ++z)
      {
        // Anatomy that is peculiar to a slice shows in many of its volumes.
        std::vector<double> ofSlice;
        ofSlice.reserve(shell.size());
        for (const int n : shell)
          ofSlice.push_back(shell.size() >= 5 ? departures[n][z] : 0);
        const bool isLone = shell.size() < FewestAlike;
        const double limit =
            std::max(isLone ? LeastLoneLoss : LeastDeparture, OutlierSpreads * std::max(usual, FindSpread(ofSlice)));
        for (const int n : shell)
          // Signal is lost far more often than gained, and the neighbours of a loss seem bright.
          if (departures[n][z] < -limit || (round > 0 && !isLone && departures[n][z] > limit))
          {
            outliers.push_back({n, z});
            sound[n][z] = Unknown;
          }
      }
    }
  }
  std::ranges::sort(outliers);
  return outliers;
}

std::vector<double> SliceSurvey::FindHighShells() const
{
  std::vector<std::array<double, 2>> shells; // the b-value, and the logarithm of the signal
  for (const std::vector<int>& shell : m_Shells)
  {
    std::vector<double> bValues;
    std::vector<double> levels;
    for (const int n : shell)
    {
      bValues.push_back(m_Table.bValues[n]);
      levels.push_back(FindMedian(m_Logarithms[n]));
    }
    shells.push_back({FindMedian(bValues), FindMedian(levels)});
  }
  std::ranges::sort(shells, {}, [](const auto& shell) { return shell[0]; });
  std::vector<double> high;
  for (const auto& [b, level] : shells)
    if (b > HighB + LowB / 2 && !(shells[0][1] - level < 1))
      high.push_back(b);
  return high;
}

} // namespace hotv::detail
