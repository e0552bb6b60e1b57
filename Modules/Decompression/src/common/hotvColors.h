#ifndef hotvColors_h
#define hotvColors_h

#include <array>
#include <string>
#include <vector>

namespace hotv::detail
{

/** How the planes of a file become the components of its pixels. */
struct Colors
{
  /** Planes around zero that are the components themselves. */
  explicit Colors(int count = 1, int bits = 8, bool isSigned = false)
      : planes(count), lowest(isSigned ? -static_cast<float>(1 << (bits - 1)) : 0),
        highest(lowest + static_cast<float>((1 << bits) - 1))
  {
    offsets.fill(lowest + static_cast<float>(1 << (bits - 1)));
  }

  /** The first three planes are luma and two differences, from these shares of red and blue. */
  void SetYCbCr(float red = 0.299F, float blue = 0.114F)
  {
    const float toRed = 2 * (1 - red);
    const float toBlue = 2 * (1 - blue);
    const float green = 1 - red - blue;
    SetDifferences({{{1, 0, toRed}, {1, -toBlue * blue / green, -toRed * red / green}, {1, toBlue, 0}}});
  }

  void SetDifferences(const std::array<std::array<float, 3>, 3>& rows)
  {
    for (int c = 0; c < 3; ++c)
      matrix[c] = {rows[c][0], rows[c][1], rows[c][2], 0};
    hasDifferences = true;
  }

  int GetNumberOfComponents() const { return isInk ? 3 : planes; }

  int planes;
  float lowest;
  float highest;
  /** A component is its row times the planes, plus its offset. */
  std::array<std::array<float, 4>, 4> matrix{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
  std::array<float, 4> offsets{};
  bool hasDifferences = false;
  /** That gives the light which cyan, magenta, yellow and black ink leave, and the pixels are RGB. */
  bool isInk = false;
  std::string profile; ///< ICC
};

} // namespace hotv::detail

#endif
