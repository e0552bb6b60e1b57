#ifndef hotvStencilRegularizer_h
#define hotvStencilRegularizer_h

#include "hotvChannelCoupling.h"
#include "hotvRegularizer.h"

namespace hotv
{

/** A direction or a frequency, with one entry for each axis of the image. */
using AxisVector = std::array<double, MaximumAxes>;

/** The highest order of any regulariser. Single precision says little about differences beyond it. */
inline constexpr int HighestOrder = 12;

namespace detail
{

struct Modulation;
struct Stencil;

/** A regulariser made of finite differences. A subclass only writes down its stencil; it then runs on a tuned kernel
 * if one was compiled for that stencil, and on the general one otherwise. */
class StencilRegularizer : public Regularizer
{
public:
  ChannelCoupling GetCoupling() const { return m_Coupling; }

  std::unique_ptr<Sweep> MakeSweep(const Domain& domain) const final;
  Index EstimateMemory(const Domain& domain) const final;

protected:
  /** What a stencil is made for. */
  struct Space
  {
    Grid grid;      ///< as it was given
    int axes;       ///< of the normalised grid, at least one
    int components; ///< of a voxel

    /** The entries of the axes that have a length, moved to the front as in the normalised grid. */
    AxisVector Normalize(const AxisVector& vector) const;
  };

  explicit StencilRegularizer(ChannelCoupling coupling = ChannelCoupling::Frobenius) : m_Coupling(coupling) {}

  /** May throw hotv::Error if the regulariser does not suit the space. */
  virtual Stencil MakeStencil(const Space& space) const = 0;

  /** For a guided regulariser, on a domain whose grid is a normalised one. */
  virtual Modulation Modulate(const Domain& domain) const;

  /** Returns the order, or throws hotv::Error if it is not from `lowest` to HighestOrder. */
  static int CheckOrder(const std::string& name, int order, int lowest = 1);
  /** Throws hotv::Error for a coupling that needs a first-order term with the Euclidean norm. */
  void RefuseMatrixCouplings(const std::string& name) const;

private:
  /** The stencil with its couplings, and the domain as a sweep takes it. */
  std::pair<Stencil, Domain> Prepare(Domain domain) const;

  ChannelCoupling m_Coupling;
};

} // namespace detail

} // namespace hotv

#endif
