#ifndef hotvStructuralSimilarity_h
#define hotvStructuralSimilarity_h

#include "detail/hotvImageHeader.h"

namespace hotv::detail
{

/** The mean structural similarity (SSIM) over uniform windows that lie inside the image, with sample covariances. It
 * takes volumes slice by slice, one after the other, and keeps only as many slices as a window is deep. */
class StructuralSimilarity
{
public:
  StructuralSimilarity(const Index4& size, double dataRange);

  void AddSlice(const std::vector<double>& a, const std::vector<double>& b);

  double GetMean() const;

private:
  /** Sums of a, b, a^2 + b^2 and ab. */
  using Moments = std::array<double, 4>;

  void AddWindow(const Moments& sums);

  Index4 m_Size;
  std::array<std::int64_t, 3> m_Window{};
  double m_DataRange;
  /** Subtracted from all values, so that variances do not drown in a large mean. */
  std::optional<double> m_Offset;
  /** The sums over the in-plane windows of the latest slices. */
  std::vector<std::vector<Moments>> m_Planes;
  std::int64_t m_Slices = 0;
  double m_Sum = 0;
  double m_Count = 0;
};

} // namespace hotv::detail

#endif
