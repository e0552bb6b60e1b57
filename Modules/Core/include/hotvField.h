#ifndef hotvField_h
#define hotvField_h

#include "detail/hotvBuffer.h"
#include "hotvGrid.h"

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace hotv
{

/** Single-precision values on a grid, stored one whole component after another. Components are the channels of an
 * image, the two parts of a complex number, or the entries of a tensor scaled so that its norm is the Euclidean one. */
class Field
{
public:
  Field() = default;

  /** All zero. Throws hotv::Error for an invalid grid. */
  explicit Field(const Grid& grid, int components = 1);

  const Grid& GetGrid() const { return m_Grid; }
  int GetNumberOfComponents() const { return m_Components; }

  float* GetComponent(int component) { return m_Values.data() + component * m_Grid.GetNumberOfVoxels(); }
  const float* GetComponent(int component) const { return m_Values.data() + component * m_Grid.GetNumberOfVoxels(); }

  /** All values of all components. */
  std::span<float> GetValues() { return {m_Values.data(), static_cast<std::size_t>(m_Values.size())}; }
  std::span<const float> GetValues() const { return {m_Values.data(), static_cast<std::size_t>(m_Values.size())}; }

private:
  Grid m_Grid;
  int m_Components = 0;
  detail::Buffer m_Values;
};

/** One entry for each voxel of a grid, non-zero inside. An empty mask leaves nothing out. */
using Mask = std::vector<std::uint8_t>;

/** A field with the voxels that count. */
struct MaskedField
{
  Field values;
  Mask mask;
  /** Optional: how much each voxel's data count, as one component that is finite and not negative. For Gaussian noise
   * these are inverse variances. A voxel of weight zero is filled in from its neighbours. */
  Field weights = {};
  /** Optional: an image on the same grid, whose edges a guided regulariser spares. NaN shows no edge. */
  Field guide = {};

  bool HasWeights() const { return weights.GetNumberOfComponents() > 0; }
  bool IsInside(Index voxel) const { return mask.empty() || mask[voxel] != 0; }
  Index CountInside() const;

  /** Throws hotv::Error if there are no values, the mask has another size, or the weights are unusable. */
  void Validate() const;

  /** Sets the values for which `isBad` holds to zero, and takes their voxels out of the mask. */
  template <typename Predicate>
  void Exclude(Predicate isBad)
  {
    // Most images have none, and a loop that cannot end early is vectorised.
    int hasAny = 0;
    for (const float value : values.GetValues())
      hasAny |= isBad(value) ? 1 : 0;
    if (hasAny == 0)
      return;
    const Index voxels = values.GetGrid().GetNumberOfVoxels();
    mask.resize(voxels, 1);
    for (int c = 0; c < values.GetNumberOfComponents(); ++c)
      for (Index i = 0; i < voxels; ++i)
        if (float& value = values.GetComponent(c)[i]; isBad(value))
        {
          value = 0;
          mask[i] = 0;
        }
  }

  void ExcludeNonFinite();
};

/** The inner product over all components, summed in double precision. */
double Dot(const Field& a, const Field& b);

/** Copies the box of `source` to the voxels of `target` that begin at `targetStart`. */
void CopyBox(const Field& source, const Box& box, Field& target, const Coordinates& targetStart = {});

/** A box of a field as a field of its own. */
Field Crop(const Field& source, const Box& box);
MaskedField Crop(const MaskedField& source, const Box& box);

} // namespace hotv

#endif
