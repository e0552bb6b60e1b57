#ifndef hotvLiftedProblem_h
#define hotvLiftedProblem_h

#include "hotvMatchingCosts.h"

namespace hotv::detail
{

/** Costs plus weighted TV of a labelling d, as a convex problem in the relaxed subgraph u(x, t) = [d(x) >= t]:
 *
 *     sum of  cost(x, t) (u(x, t) - u(x, t + 1))  +  weight_a(x) |d_a u + slope_a(x) d_t u|   over the axes a,
 *
 * with u falling along t from 1 to 0. The slope is the w of TGV. */
class LiftedProblem
{
public:
  /** The weights have a component for each axis, for the edge to the next pixel. It starts from the same problem at
   * half the size, solved by so many iterations, so that wide regions without texture are filled early. */
  LiftedProblem(CostVolume costs, const Field& weights, int iterations, int threads);

  static Index EstimateMemory(Index width, Index height, Index labels);

  /** They may be changed between iterations. */
  CostVolume& GetCosts() { return m_Costs; }
  void SetSlopes(const Field& slopes);

  void Iterate(int count);
  /** The level at which u passes one half. */
  Field GetLabels() const;

  /** What a kernel sees of one row of pixels. Each pointer is at the level 0, where u is one. */
  struct Row
  {
    Index width; ///< whole vectors
    Index stride;
    Index labels;
    const std::uint8_t* costs;
    float* u;
    std::array<float*, 3> duals; ///< along x, y and t
    const float* dualAbove;      ///< along y
    std::array<const float*, 2> weights;
    std::array<const float*, 2> slopes;
    float primalStep;
    float dualStep;
  };

private:
  Row GetRow(Index y);
  Index GetRowSize() const { return (m_Costs.labels + 1) * m_Costs.stride; }
  void StartFrom(LiftedProblem& coarse);

  CostVolume m_Costs;
  int m_Threads;
  Field m_Weights;
  Field m_Slopes;
  Buffer m_State; ///< for each row: u and the three duals
  float m_Scale;  ///< of the duals, over that of u
};

} // namespace hotv::detail

#endif
