#ifndef hotvRegularizer_h
#define hotvRegularizer_h

#include "hotvField.h"

#include <memory>
#include <string>
#include <vector>

namespace hotv
{
namespace detail
{

class Sweep;

/** What a regulariser acts on, and how it may use the machine. */
struct Domain
{
  Grid grid;
  int channels = 1;           ///< coupled through the Frobenius norm
  const Mask* mask = nullptr; ///< needed only while the sweep is made
  int threads = 0;
  bool plain = false; ///< use the operator-by-operator form even where there is a tuned kernel
};

} // namespace detail

/** A family of functionals R(u) = min over w of the weighted sum of the norms |D_i(u, w)|_1, one for each choice of
 * weights. Weights are listed from the first-order term up. Objects do not change, so they can be shared. */
class Regularizer
{
public:
  virtual ~Regularizer() = default;

  /** A short name for people, such as "TGV2". */
  virtual std::string GetName() const = 0;

  virtual int GetNumberOfWeights() const = 0;

  /** Throws hotv::Error unless there are as many weights as the regulariser has terms, each finite and positive. */
  void ValidateWeights(const std::vector<double>& weights) const;

  /// @cond INTERNAL
  virtual std::unique_ptr<detail::Sweep> MakeSweep(const detail::Domain& domain) const = 0;

  /** An upper estimate of the bytes that MakeSweep takes. */
  virtual Index EstimateMemory(const detail::Domain& domain) const = 0;
  /// @endcond
};

using RegularizerPointer = std::shared_ptr<const Regularizer>;

} // namespace hotv

#endif
