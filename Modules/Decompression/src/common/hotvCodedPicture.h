#ifndef hotvCodedPicture_h
#define hotvCodedPicture_h

#include "hotvColors.h"
#include "hotvPrediction.h"

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

namespace hotv::detail
{

/** The limits on a picture, beside that of the memory. */
inline constexpr Index LongestSide = 65535;
inline constexpr Index MostPixels = Index{1} << 29;

/** A linear map from coefficients to as many samples, in place. */
class Transform
{
public:
  virtual ~Transform() = default;

  virtual void Synthesize(std::span<float> values, int threads) const = 0;
  virtual void ApplyAdjoint(std::span<float> values, int threads) const = 0;

  /** The squared norm of what each coefficient adds to the samples. */
  virtual void GetEnergies(std::span<float> energies) const { std::ranges::fill(energies, 1.0F); }
  /** By how much the steps of a solver must be shorter than for an orthogonal basis of those energies. */
  virtual float GetOverlap() const { return 1; }
};

/** What a file knows of one component. Frames lie one below the other. */
struct CodedPlane
{
  using Cell = std::array<Index, 2>;

  CodedPlane(Index planeWidth, Index planeHeight, Index frames = 1, Cell planeCell = {1, 1})
      : width(planeWidth), height(planeHeight), cell(planeCell), samples(width * height * frames),
        lower(samples.size()), upper(samples.size()), details(samples.size())
  {
  }

  /** Puts a coefficient in the place of the samples, which the transform then makes of it. */
  void Set(Index at, float value, float least, float most, bool isDetail)
  {
    samples[at] = value;
    lower[at] = std::min(0.0F, least - value);
    upper[at] = std::max(0.0F, most - value);
    details[at] = isDetail ? 1 : 0;
  }

  Index width;
  Index height;
  Cell cell;                  ///< the pixels that a sample is the mean of
  std::vector<float> samples; ///< as the standard decodes them
  /** How far each coefficient may lie from the standard's. */
  std::vector<float> lower;
  std::vector<float> upper;
  /** 1 for the coefficients that the file has as other than zero, means apart. */
  std::vector<std::uint8_t> details;
  std::shared_ptr<const Transform> transform;

  /** The rest is of a video. A change to a reference passes through this into the frames predicted from it. */
  std::shared_ptr<const Prediction> prediction;
  std::vector<float> coefficients; ///< the standard's
  /** For the coefficients of predicted blocks, a factor of the scale of their pull; 0 for the others. */
  std::vector<float> residualLeeways;
};

/** How far the model may move a format's coefficients; see IntervalTerm::Prepare. */
struct Leeway
{
  double weight; ///< the regulariser's first
  double ratio;  ///< of each further order's to the one before, unless they add up
  float ofZeros;
  float widest;
  /** TV plus second-order TV takes the place of TGV. It smooths ringing, and flattens less texture. */
  bool sumsOrders = false;
  /** Chroma is held more loosely, so that its edges follow those of luma. */
  float ofChroma = 5;
  double pace = 1; ///< a factor of the solver's steps under the pull
};

// Each was fitted on a few photographs or clips, from strong to mild compression, so that textured ones do not lose.
inline constexpr Leeway JPEGLeeway{0.12, 3, 1.4F, 2};
inline constexpr Leeway WaveletLeeway{0.022, 3, 5, 3.4F, true};
inline constexpr Leeway VideoLeeway{0.034, 0.5, 1.4F, 2.5F, false, 12, 2};

/** A picture or some frames, as intervals for coefficients. Failures are hotv::Error, and do not name the file. */
class CodedPicture
{
public:
  virtual ~CodedPicture() = default;

  /** The box is made of whole blocks. Calls may come from several threads at once. */
  virtual std::vector<CodedPlane> GetPlanes(const Box& box, int threads) const = 0;

  Coordinates size{1, 1, 1, 1}; ///< width, height, 1 and frames
  Index block = 0;              ///< the side of the squares that are coded apart; 0 if the picture is one whole
  Colors colors;
  Leeway leeway = WaveletLeeway;
  int orientation = 1; ///< as in Exif
  Index heldBytes = 0;
};

using Bytes = std::span<const std::uint8_t>;

/** Throws hotv::Error for a size that is empty or past the limits. */
void RequireSize(Index width, Index height);
/** Throws hotv::Error if more is needed than allowed. */
void RequireRoom(Index needed, Index allowed);
[[noreturn]] void RefuseDamage(const std::string& what);
[[noreturn]] void RefuseFeature(const std::string& feature);

constexpr Index DivideUp(Index value, Index divisor)
{
  return (value + divisor - 1) / divisor;
}

constexpr int GetSign(int value)
{
  return value > 0 ? 1 : value < 0 ? -1 : 0;
}

} // namespace hotv::detail

#endif
