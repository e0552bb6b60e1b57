#ifndef hotvGeneralSweep_h
#define hotvGeneralSweep_h

#include "hotvLinearCombination.h"
#include "hotvModulation.h"
#include "hotvStencilSweep.h"

namespace hotv::detail
{

/** The kernel for any stencil. It reads the stencil at run time, as sums of shifted components, and takes two
 * vectorised passes an iteration: one for all primal components, and one for all dual ones. */
class GeneralSweep final : public StencilSweep
{
public:
  GeneralSweep(const Stencil& stencil, const Domain& domain, Modulation modulation = {});
  static Index EstimateMemory(const Stencil& stencil, const Domain& domain);

  void SetImage(const Field& image) override;
  void GetImageAdjoint(Field& image) const override;
  void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) override;
  GapParts MeasureGap(const ImageTerms& terms, Index rowStep) const override;

private:
  /** For each component of the result, with the channels running fastest, what it adds up. */
  using Sums = std::vector<std::vector<Addend>>;

  /** Some consecutive voxels. */
  struct Chunk
  {
    Index first;
    Index length;
    Index width; ///< the length, rounded up for Combine
    float* scratch;
  };

  void CopyRow(int component, Index row, float* values) const override;

  /** Components are whole fields with zeros around them, so every shift stays in memory. */
  float* GetPrimal(int component) const { return m_First + component * m_Stride; }
  float* GetDual(int component) const { return GetPrimal(m_Primals + component); }
  float* GetExtrapolated(int component) const { return GetDual(m_Duals + component); }

  /** D of the primal components that start at `source`, or D* of the dual ones. */
  Sums GetForward(const std::vector<float>& coefficients, const float* source) const;
  Sums GetAdjoint(const std::vector<float>& coefficients) const;
  /** Puts a group's sums into the chunk's scratch space. */
  GroupRun Differentiate(const Sums& forward, const Stencil::Group& group, const Chunk& chunk) const;

  GroupRun GetDuals(const Stencil::Group& group, const Chunk& chunk) const;

  /** Calls `work` on about one chunk in `step`. */
  void ForChunks(Index step, const std::function<void(const Chunk&)>& work) const;
  void PrimalStep(const Sums& adjoint, const Steps& steps, const ImageTerms& terms, Field* extrapolated,
                  const Chunk& chunk);

  int m_Primals; ///< of all channels
  int m_Duals;
  Index m_Voxels;
  Index m_Stride;
  std::vector<std::vector<std::pair<Index, float>>> m_Taps; ///< for each term: distances in memory, and factors
  std::vector<std::vector<std::uint32_t>> m_Existence;      ///< for each 32 dual components
  Buffer m_State;
  float* m_First;
  Modulation m_Modulation;
};

} // namespace hotv::detail

#endif
