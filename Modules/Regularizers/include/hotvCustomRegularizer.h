#ifndef hotvCustomRegularizer_h
#define hotvCustomRegularizer_h

#include "hotvStencilRegularizer.h"

#include <functional>

namespace hotv
{

/** \brief A regulariser that you write down as finite differences.
 *
 * It is the minimum, over any auxiliary fields, of a weighted sum of penalties. A penalty is the sum over the voxels of
 * the Euclidean norm of its components, and a component is a sum of differences. It exists where all the voxels that it
 * is made of lie inside the image and the mask. Borders, masks, channels, step sizes, automatic weights and a
 * vectorised kernel follow from the definition. docs/regularizers.md has an example.
 */
class CustomRegularizer final : public detail::StencilRegularizer
{
public:
  static constexpr int MaximumFields = 64;
  static constexpr int MaximumDifferences = 1024;

  /** A factor times differences of a field. Each difference is divided by the spacing of its axis, in units of the
   * finest spacing. */
  struct Difference
  {
    double factor = 1;
    /** How many forward and backward differences are taken along each axis. */
    std::array<int, MaximumAxes> forward = {};
    std::array<int, MaximumAxes> backward = {};
    /** The image is 0, and the auxiliary fields count from 1. Only those may stand without a difference. */
    int field = 0;
  };
  using Component = std::vector<Difference>;
  using Penalty = std::vector<Component>;

  /** Gives one penalty for each weight, for an image that is longer than one voxel along so many axes. Only those axes
   * are counted. It may be called from several threads. */
  using Definition = std::function<std::vector<Penalty>(int axes)>;

  /** The definition is first called for `axes` axes, and must give as many penalties for any image that it is used on.
   * Throws hotv::Error for a faulty definition, and for a matrix coupling. */
  CustomRegularizer(std::string name, Definition definition, ChannelCoupling coupling = ChannelCoupling::Frobenius,
                    int axes = 2);

  std::string GetName() const override { return m_Name; }
  int GetNumberOfWeights() const override { return static_cast<int>(m_Scheme.roles.size()); }

private:
  detail::WeightScheme GetWeightScheme() const override { return m_Scheme; }
  detail::Stencil MakeStencil(const Space& space) const override;

  std::string m_Name;
  Definition m_Definition;
  detail::WeightScheme m_Scheme;
};

} // namespace hotv

#endif
