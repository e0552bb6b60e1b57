#ifndef hotvNoiseCells_h
#define hotvNoiseCells_h

#include "hotvNoiseDescription.h"

#include <span>

namespace hotv::detail
{

/** The readings of a NoiseMeter over a block of a few dozen independent ones. Values are in the meter's level. */
struct NoiseCell
{
  double value = 0;
  double variance = 0;
  double trust = 0;
  /** The squared mean of the deviations over their mean square: 2 / pi or more for noise, and less at edges. */
  double evenness = 0;
  /** Over the variance. */
  double structure = 0;
  /** The cell beside it in the same tile, or -1. */
  Index neighbor = -1;
};

std::vector<NoiseCell> ReadCells(std::span<const MaskedField> tiles, const NoiseDescription& noise, int threads);

/** variance = darkVariance + gain * max(value - darkValue, 0) */
struct ValueLaw
{
  double gain = 0;
  double darkValue = 0;
  double darkVariance = 1;

  double operator()(double value) const;
};

/** The most likely law, with cells that lie far off it held back. Its gain is not negative. There must be cells. */
ValueLaw FitValueLaw(std::span<const NoiseCell> cells);

/** The spread of the logarithm of the noise level that a law explains. */
double MeasureExplainedSpread(std::span<const NoiseCell> cells, const ValueLaw& law);

/** Whether what a law with a gain takes for noise looks like sharp edges. */
bool RestsOnEdges(std::span<const NoiseCell> cells, const ValueLaw& law);

/** The spread that it leaves and neighbours agree on, which chance does not make. */
double MeasureSharedSpread(std::span<const NoiseCell> cells, const ValueLaw& law);

} // namespace hotv::detail

#endif
