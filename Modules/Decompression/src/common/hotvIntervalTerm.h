#ifndef hotvIntervalTerm_h
#define hotvIntervalTerm_h

#include "hotvField.h"
#include "hotvResidualTerm.h"

#include <optional>

namespace hotv::detail
{

/** The data's side of the iteration. The image is the standard's plus the synthesis of changes to the coefficients,
 * plus whatever subsampling hides. Steps are taken on those changes, where the intervals are a box, so that no basis
 * needs to be orthogonal and every iterate is consistent with the file.
 *
 * In a video these are the intervals about the standard's prediction, which is the encoder's. Those of the decoding
 * operator are a ResidualTerm's, and hold only in the limit.
 *
 * The regulariser sees each plane times a gain, by which it counts as much as it does in the pixels. */
class IntervalTerm
{
public:
  /** The widths of the intervals, in the image's norm. */
  struct Survey
  {
    double sum = 0; ///< over the details that are not zero
    Index count = 0;
    float narrowest = 0; ///< of all that are not points

    void Add(const Survey& other);
    /** 0 if all is exact. */
    double GetTypicalWidth() const { return count > 0 ? sum / static_cast<double>(count) : narrowest; }
  };

  /** Without `pulls`, nothing draws the coefficients toward their likely values. */
  IntervalTerm(std::vector<CodedPlane> planes, const Grid& grid, const Colors& colors, bool pulls, int threads);

  Survey TakeSurvey() const;

  /** Moves the coefficients to their likely values: the middle of a detail's interval, and else the standard's. The
   * scale of a pull is the interval's width, up to `widest` typical ones, and times `ofZeros` where there is no detail.
   */
  void Prepare(double step, double typicalWidth, const Leeway& leeway, double firstWeight);

  /** The image that the iteration starts from, with subsampled planes interpolated. */
  Field GetStart() const;

  /** Turns the regulariser's pull into the image's descent; see ImageTerms. */
  void Descend(Field& pull, float relaxation);

  void RemoveGains(Field& image) const;

  static constexpr Index GetBytesPerValue(bool isVideo) { return isVideo ? 54 : 44; }

private:
  struct Plane : CodedPlane
  {
    bool isChroma = false;
    float gain = 1;
    /** A change becomes  keeps * change - rates * pull + offsets,  within its interval. Until Prepare, `rates` holds
     * the norms. */
    std::vector<float> changes = {};
    std::vector<float> keeps = {};
    std::vector<float> rates = {};
    std::vector<float> offsets = {};
    std::optional<ResidualTerm> residuals = {};

    float GetArea() const { return static_cast<float>(cell[0] * cell[1]); }
  };

  /** Calls `visit(row of samples, row of pixels, rows in its cell)`. */
  template <typename Visit>
  void ForRows(const Plane& plane, Visit visit) const;
  void Average(const Plane& plane, const float* pixels, std::span<float> means) const;
  /** pixels = factor * pixels + the sample of the cell. */
  void Spread(const Plane& plane, std::span<const float> samples, float factor, float* pixels) const;

  std::vector<Plane> m_Planes;
  Grid m_Grid;
  bool m_Pulls;
  int m_Threads;
  float m_Step = 0;
  std::vector<float> m_Means;
};

} // namespace hotv::detail

#endif
