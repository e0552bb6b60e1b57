#ifndef hotvDecompressionOptions_h
#define hotvDecompressionOptions_h

#include "hotvRegularizer.h"
#include "hotvSolverOptions.h"

namespace hotv
{

enum class DecompressionModel
{
  /** The regulariser, and a pull of each coefficient toward its likely value. */
  Likely,
  /** The regulariser alone, as in Bredies and Holler. It flattens texture. */
  Pure,
  /** No model: the values that the format's standard gives. */
  Standard
};

/** "likely", "pure" or "standard". */
std::ostream& operator<<(std::ostream& stream, DecompressionModel model);

/** The result minimises
 *
 *     R(u) + sum of (c - likely)^2 / (2 scale)    with each coefficient c of u inside the file's interval,
 *
 * where a coefficient's scale grows with the width of its interval. Weights have no unit. */
struct DecompressionOptions
{
  DecompressionModel model = DecompressionModel::Likely;
  /** Null for TGV2 with coupled colours; but ICTGV for a video, and TV plus TV2 for wavelets under the likely model. */
  RegularizerPointer regularizer = {};
  /** Empty for the usual ones, times `strength`. */
  std::vector<double> weights = {};
  double strength = 1;
  /** The tolerance is in units of the rounding error of a typical coefficient. The algorithm is the primal-dual one. */
  SolverOptions solver = {0.2, 5000, 0, {}};

  /** Of a DjVu document, from 1; 0 for the first, with a warning if there are more. */
  int page = 0;
  /** Gives a video's Y, Cb and Cr at the size of the frame, and not its red, green and blue. */
  bool keepsYCbCr = false;
  /** In bytes, beside the output; 0 for the machine's. JPEG and MPEG take smaller tiles to stay within it. */
  Index maximumMemory = 0;

  /** Throws hotv::Error for a value out of range. */
  void Validate() const;
};

} // namespace hotv

#endif
