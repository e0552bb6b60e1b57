#ifndef hotvRegularizer_h
#define hotvRegularizer_h

#include "hotvField.h"

#include <map>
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
  int channels = 1;           ///< the components of a voxel
  const Mask* mask = nullptr; ///< needed only while the sweep is made
  int threads = 0;
  bool plain = false; ///< use the operator-by-operator form even where there is a tuned kernel
  /** For a guided regulariser; needed only while the sweep is made. */
  const Field* guide = nullptr;
  bool isSelfGuided = false; ///< whether that is the noisy image itself
  /** If given, a positive factor of all weights at each voxel; needed only while the sweep is made. */
  const Field* strengths = nullptr;
  /** Whether the dual fields may be kept in half precision, which rounds them by up to 2^-11 of their weight. */
  bool allowsHalfDuals = false;
};

/** How the weights of a regulariser relate, for the search that chooses them. */
struct WeightScheme
{
  struct Role
  {
    int order = 1;  ///< of the differences that the weight is on
    int parent = 0; ///< the earlier weight that it is searched in proportion to
    /** Of that proportion, after each weight is multiplied by the size of its differences of noise. */
    double first = 0.9;
    double least = 0.4;
    double most = 24;
    bool setsStrength = true;
  };

  std::vector<Role> roles;
  /** Whether the terms add up. Otherwise the image takes the cheapest. */
  bool isSum = false;

  /** One weight for each of the orders from 1 up, each relative to the one before. */
  static WeightScheme MakeChain(int length);
  /** Those of two second-order TGVs. */
  static WeightScheme MakePair();
};

/** What a regulariser may learn its own parameters from. */
struct ParameterSample
{
  double noiseLevel = 0;
  /** Parts of the image, or of something like it. They are of one size, and there may be none. */
  std::span<const MaskedField> tiles;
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

  /** The parts into which an infimal convolution splits the image; none for other regularisers. */
  virtual std::vector<std::string> GetPartNames() const { return {}; }
  /** Its settings other than the order and the weights, by name. Those left to the data are absent. */
  virtual std::map<std::string, std::vector<double>> GetParameters() const { return {}; }

  /** Whether it spares the edges of a guide. */
  virtual bool IsGuided() const { return false; }

  /** Throws hotv::Error unless there are as many weights as the regulariser has terms, each finite and positive. */
  void ValidateWeights(const std::vector<double>& weights) const;

  /// @cond INTERNAL
  virtual std::unique_ptr<detail::Sweep> MakeSweep(const detail::Domain& domain) const = 0;

  /** An upper estimate of the bytes that MakeSweep takes. */
  virtual Index EstimateMemory(const detail::Domain& domain) const = 0;
  virtual detail::WeightScheme GetWeightScheme() const { return detail::WeightScheme::MakeChain(GetNumberOfWeights()); }
  /** A copy whose open parameters are chosen from the data, or null if none are open. */
  virtual std::shared_ptr<const Regularizer> Complete(const detail::ParameterSample& /*sample*/) const
  {
    return nullptr;
  }
  /** The factors that make the norm of a voxel's components the Euclidean one; none if it is already. */
  virtual std::vector<float> GetComponentScales(int /*components*/) const { return {}; }
  /// @endcond
};

using RegularizerPointer = std::shared_ptr<const Regularizer>;

} // namespace hotv

#endif
