#include "hotvLinearOperator.h"

#include "hotvTestFields.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

enum class Fault
{
  None,
  Factor,
  Border,
  Overwrites,
  LeavesAValue
};

/** Differences along a line, whose norm is nearly 2. */
class Differences final : public LinearOperator
{
public:
  explicit Differences(Fault fault) : m_Fault(fault) {}
  Field MakeDomain() const override { return Field(Grid{{Length + 1, 1, 1, 1}}); }
  Field MakeRange() const override { return Field(Grid{{Length, 1, 1, 1}}); }

  void Forward(const Field& image, Field& measurements) const override
  {
    for (Index i = m_Fault == Fault::LeavesAValue ? 1 : 0; i < Length; ++i)
      measurements.GetValues()[i] = image.GetValues()[i + 1] - image.GetValues()[i];
  }

  void AddAdjoint(const Field& measurements, Field& image) const override
  {
    if (m_Fault == Fault::Overwrites)
      image = MakeDomain();
    for (Index i = m_Fault == Fault::Border ? 1 : 0; i < Length; ++i)
    {
      const float value = measurements.GetValues()[i] * (m_Fault == Fault::Factor ? 1.1F : 1);
      image.GetValues()[i + 1] += value;
      image.GetValues()[i] -= value;
    }
  }

private:
  static constexpr Index Length = 200;
  Fault m_Fault;
};

TEST(LinearOperator, TheAdjointTestPassesTheRightAdjointAlone)
{
  EXPECT_LT(MeasureAdjointError(Differences(Fault::None)), 1e-5);
  for (const Fault fault : {Fault::Factor, Fault::Border, Fault::Overwrites, Fault::LeavesAValue})
    EXPECT_GT(MeasureAdjointError(Differences(fault)), 0.01) << static_cast<int>(fault);
}

TEST(LinearOperator, PowerIterationBoundsTheNormTightly)
{
  const double norm = Differences(Fault::None).GetNorm();
  EXPECT_GE(norm, 2);
  EXPECT_LT(norm, 2.07);
}

} // namespace

} // namespace hotv::test
