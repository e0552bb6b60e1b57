#ifndef hotvSampling_h
#define hotvSampling_h

#include "hotvCoilKernels.h"
#include "hotvKSpace.h"

namespace hotv::detail
{

/** The Fourier transform of one coil's image, at the samples that each frame has measured. It works on a grid of its
 * own, in which the image lies at some place, multiplied by a factor along each axis.
 *
 * Its values are the samples after a map that it chooses for speed: unitary, but for a weight on each. Calls may come
 * from several threads at once. */
class Sampling
{
public:
  virtual ~Sampling() = default;

  const Grid& GetImageGrid() const { return m_Image; }
  const Grid& GetWorkGrid() const { return m_Work; }
  const Coordinates& GetPlace() const { return m_Place; }
  float GetFactor(const Coordinates& at) const
  {
    return m_Factors[0][at[0]] * m_Factors[1][at[1]] * m_Factors[2][at[2]];
  }

  /** The values of all frames follow each other. With the number of frames, this is their number. */
  Index GetFirst(Index frame) const { return m_Firsts[frame]; }
  Index GetCount() const { return m_Firsts.back(); }

  /** The values that a scan with this sampling has measured, as one row with its coils. */
  virtual Field Gather(const Field& samples) const = 0;
  /** The squares of the weights; none if all are one. */
  const std::vector<float>& GetSquaredWeights() const { return m_SquaredWeights; }

  /** Of a Cartesian sampling in the fast form: whether the values are whole rows of the image's first axis, which then
   * does not couple them. */
  bool HasImageRows() const { return m_HasImageRows; }

  /** It uses up the work field. */
  virtual void Forward(Index frame, Field& work, Target values) const = 0;
  /** It sets the work field. */
  virtual void Adjoint(Index frame, Source values, Field& work) const = 0;

protected:
  Grid m_Image;
  Grid m_Work;
  Coordinates m_Place{};
  std::array<std::vector<float>, 3> m_Factors;
  std::vector<Index> m_Firsts{0};
  std::vector<float> m_SquaredWeights;
  bool m_HasImageRows = false;
};

/** The voxels at which any component is not zero. */
Mask FindMeasured(const Field& samples);

enum class SampleForm
{
  Plain, ///< the values are the samples themselves
  /** Cartesian samples are transformed back along the axes that are fully sampled. Others are weighted by the root of
   * their inverse density. */
  Fast
};

std::unique_ptr<Sampling> MakeCartesianSampling(const Grid& grid, const Mask& measured, SampleForm form);
/** `measured` has the frames of the image, and `trajectory` those or one. */
std::unique_ptr<Sampling> MakeNonuniformSampling(const Grid& image, const Field& trajectory, const Mask& measured,
                                                 SampleForm form);

inline std::unique_ptr<Sampling> MakeSampling(const KSpace& scan, SampleForm form)
{
  const Mask measured = FindMeasured(scan.samples);
  return scan.IsCartesian() ? MakeCartesianSampling(scan.GetImageGrid(), measured, form)
                            : MakeNonuniformSampling(scan.GetImageGrid(), scan.trajectory, measured, form);
}

/** The centred unitary transform of each coil and frame along some axes, in place. */
void TransformCentered(Field& coils, const std::array<bool, 3>& axes, bool isInverse, int threads);

} // namespace hotv::detail

#endif
