#ifndef hotvWaveletTransform_h
#define hotvWaveletTransform_h

#include "hotvCodedPicture.h"

#include <map>
#include <tuple>

namespace hotv::detail
{

enum class Wavelet
{
  LeGall53,
  Daubechies97,
  Dubuc44 ///< that of IW44
};

/** Wavelets by lifting. Coefficients are interleaved: those of level l, from 0, lie at the multiples of 2^l that are
 * odd multiples along one axis or both. */
class WaveletTransform final : public Transform
{
public:
  /** A rectangle that is transformed by itself. */
  struct Tile
  {
    std::array<Index, 2> begin;
    std::array<Index, 2> end;
    int levels;
    Wavelet wavelet;
  };

  /** The plane's first sample has the coordinates `origin`. */
  WaveletTransform(Index width, std::array<Index, 2> origin, std::vector<Tile> tiles);

  void Synthesize(std::span<float> values, int threads) const override { Apply(values, Mode::Linear, threads); }
  void ApplyAdjoint(std::span<float> values, int threads) const override { Apply(values, Mode::Adjoint, threads); }
  /** With the rounding that the standards prescribe for whole numbers. */
  void Decode(std::span<float> values, int threads) const { Apply(values, Mode::Rounded, threads); }

  void GetEnergies(std::span<float> energies) const override;
  float GetOverlap() const override { return 2; }

private:
  enum class Mode
  {
    Linear,
    Rounded,
    Adjoint
  };

  /** x[target] = factor x[target] + sign (sum of weights times x[sources]), where the sum may be rounded down after
   * `half` is added. */
  struct Lift
  {
    int target;
    std::array<int, 4> sources;
    std::array<float, 4> weights{};
    float sign = 1;
    float half = 0;
    float factor = 1;
  };
  using Lifts = std::vector<Lift>;
  /** The wavelet, the number of samples, whether the first is a detail, and the axis. */
  using Line = std::tuple<Wavelet, int, int, int>;

  static Lifts MakeLifts(const Line& line);
  static Line GetLine(const Tile& tile, int axis, int level);
  static void Run(const Lifts& lifts, Mode mode, float* first, Index along, Index across, Index count);
  /** Along one axis, of a smooth and a detail coefficient at each level. */
  static std::vector<std::array<float, 2>> MeasureEnergies(Wavelet wavelet);
  void Apply(std::span<float> values, Mode mode, int threads) const;

  Index m_Width;
  std::array<Index, 2> m_Origin;
  std::vector<Tile> m_Tiles;
  std::map<Line, Lifts> m_Lifts;
};

} // namespace hotv::detail

#endif
