#ifndef hotvKSpaceFit_h
#define hotvKSpaceFit_h

#include "detail/hotvNoiseDataTerm.h"
#include "detail/hotvSolver.h"
#include "hotvEncodingOperator.h"
#include "hotvRegularizer.h"

namespace hotv::detail
{

/** A scan as the data term  sum of weights * |encoding(u) - values|^2 / 2. */
struct SampleTerm
{
  std::shared_ptr<const Sampling> sampling;
  std::shared_ptr<const EncodingOperator> encoding;
  double norm = 0;
  Field values;
  Field weights;            ///< one component, or none
  Mask seen;                ///< the voxels of one frame that any coil sees
  Field sensitivities = {}; ///< as the encoding has them
  /** Of the values in virtual coils that were left out since they see nothing: their squares, and their number. */
  double idleSquares = 0;
  Index idleCount = 0;

  /** For each value, the squared distance of its coils from what the image predicts. It is not weighted. */
  std::vector<float> GetSquaredErrors(const Field& image) const;
};

/** What the result depends on beside the data. */
struct KSpaceChoices
{
  RegularizerPointer regularizer;
  std::vector<double> weights;
  double phaseCost = 1;
};

/** The minimisation for one regulariser. Each Solve goes on from the last. */
class KSpaceFit
{
public:
  /** The term must outlive it. `unit` is that of the tolerance. */
  KSpaceFit(const SampleTerm& term, const Regularizer& regularizer, double unit, const SolverOptions& options);
  ~KSpaceFit();

  /** Starts from the least-squares image that does not change in time. */
  void StartFromStill();
  void SetImage(Field image);
  Summary Solve(const KSpaceChoices& choices, const SolverOptions& options);

  /** Two components for each set of sensitivities. */
  Field GetImage() const;
  std::vector<Field> GetParts() const;

private:
  class Stretched;
  Field GetUnknowns() const;

  const SampleTerm& m_Term;
  NoiseDataTerm m_Data;
  std::unique_ptr<Stretched> m_Encoding;
  Mask m_Domain;
  std::vector<double> m_Scales; ///< from the unknowns to the image
  std::unique_ptr<Sweep> m_Sweep;
  std::unique_ptr<Solver> m_Solver;
};

} // namespace hotv::detail

#endif
