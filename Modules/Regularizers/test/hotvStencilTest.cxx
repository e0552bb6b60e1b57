#include "detail/hotvFourierTransform.h"
#include "hotvTestFields.h"
#include "stencil/hotvExistence.h"
#include "stencil/hotvStencilOperator.h"
#include "stencil/hotvTVStencil.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace detail;

const std::vector<Grid> Grids{
    {{23, 1, 1, 1}}, {{9, 7, 1, 1}, {1.5, 1, 1, 1}}, {{7, 6, 5, 1}, {1, 1.5, 2.5, 1}}, {{5, 4, 2, 4}, {1, 2, 1, 1.25}}};

/** Calls `test(stencil, grid, mask)` for TGV of orders 1 to 4, on tensors, TV^3 and ICTGV, with and without a mask. */
template <typename Test>
void ForEachStencil(Test test)
{
  for (const Grid& grid : Grids)
  {
    const int axes = grid.GetNumberOfAxes();
    for (const Stencil& stencil :
         {MakeTGVStencil(axes, 1), MakeTGVStencil(axes, 2), MakeTGVStencil(axes, 3), MakeTGVStencil(axes, 4),
          MakeTGVStencil(axes, 2, 2), MakeTVStencil(axes, 3), MakeICTGVStencil(axes)})
      for (const Mask& mask : {Mask(), MakeRandomMask(grid, 0.9)})
      {
        SCOPED_TRACE(::testing::Message()
                     << axes << " axes, " << stencil.terms.size() << " terms" << (mask.empty() ? "" : ", masked"));
        test(stencil, grid, mask);
      }
  }
}

TEST(Stencil, TheAdjointIsExact)
{
  ForEachStencil(
      [](const Stencil& stencil, const Grid& grid, const Mask& mask)
      {
        const StencilOperator d(stencil, grid, 2, &mask, 1);
        const Field x = MakeNoise(grid, 2 * stencil.GetNumberOfPrimals(), 1);
        const Field y = MakeNoise(grid, 2 * stencil.GetNumberOfDuals(), 2);
        Field forward = y;
        Field adjoint = x;
        d.Forward(x, forward);
        d.Adjoint(y, adjoint);
        EXPECT_GT(Dot(forward, forward), 1);
        EXPECT_NEAR(Dot(forward, y), Dot(x, adjoint), 1e-6 * std::sqrt(Dot(forward, forward) * Dot(y, y)));
      });
}

TEST(Stencil, BlockNormsAreTightUpperBounds)
{
  const Grid grid{{12, 12, 12, 1}, {1, 1.5, 2.5, 1}};
  const double gradientNorm = 2 * std::sqrt(1 + 1 / 2.25 + 1 / 6.25);
  const auto norms = GetBlockNorms(MakeTGVStencil(3, 2), grid);
  EXPECT_NEAR(norms[0][0], gradientNorm, 1e-9);
  EXPECT_NEAR(norms[0][1], 1, 1e-9);
  EXPECT_EQ(norms[1][0], 0);
  EXPECT_NEAR(norms[1][1], gradientNorm, 1e-9);

  for (const int rank : {0, 1, 2})
  {
    const Stencil stencil = MakeTGVStencil(3, 1, rank);
    const StencilOperator d(stencil, grid, 1, nullptr, 1);
    Field x = MakeNoise(grid, stencil.GetNumberOfPrimals());
    Field y(grid, stencil.GetNumberOfDuals());
    for (int iteration = 0; iteration < 60; ++iteration)
    {
      d.Forward(Scale(x, 1 / std::sqrt(Dot(x, x))), y);
      d.Adjoint(y, x);
    }
    EXPECT_LE(std::sqrt(Dot(y, y)), GetBlockNorms(stencil, grid)[0][0]);
    EXPECT_GE(std::sqrt(Dot(y, y)), 0.93 * GetBlockNorms(stencil, grid)[0][0]);
  }
}

TEST(Stencil, TheSymmetrisedGradientHasTheFrobeniusNorm)
{
  // For w = (2 y, 4 x + 5 y) the matrix E w is (0 3; 3 5).
  const Grid grid{{5, 5, 1, 1}};
  const Stencil stencil = MakeTGVStencil(2, 2);
  Field primal(grid, 3);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 primal.GetComponent(1)[grid.ToOffset(at)] = static_cast<float>(2 * at[1]);
                 primal.GetComponent(2)[grid.ToOffset(at)] = static_cast<float>(4 * at[0] + 5 * at[1]);
               });
  Field dual(grid, 5);
  StencilOperator(stencil, grid, 1, nullptr, 1).Forward(primal, dual);
  const auto at = [&](int component, Index x, Index y) { return dual.GetComponent(component)[x + 5 * y]; };
  EXPECT_FLOAT_EQ(at(2, 2, 2), 0);
  EXPECT_FLOAT_EQ(at(3, 2, 2), 3 * std::sqrt(2.0F));
  EXPECT_FLOAT_EQ(at(4, 2, 2), 5);
  // On the border the mixed component lacks a half, and is dropped whole.
  EXPECT_EQ(at(3, 0, 2), 0);
  EXPECT_EQ(at(3, 4, 2), 0);
  EXPECT_FLOAT_EQ(at(4, 0, 2), 5);
}

TEST(Stencil, TheImageSymbolBoundsTheOperatorAtEveryFrequency)
{
  ForEachStencil(
      [](const Stencil& stencil, const Grid& grid, const Mask& mask)
      {
        Field x = MakeNoise(grid, stencil.GetNumberOfPrimals());
        std::fill(x.GetComponent(stencil.GetNumberOfImageComponents()), x.GetComponent(stencil.GetNumberOfPrimals()),
                  0.0F);
        Field y(grid, stencil.GetNumberOfDuals());
        StencilOperator(stencil, grid, 1, &mask, 1).Forward(x, y);
        Grid periodic = grid;
        std::ranges::transform(grid.size, periodic.size.begin(), FourierTransform::RoundUp);
        const std::vector<float> symbol = GetImageSymbol(stencil, 0, periodic);
        Field padded(periodic, stencil.GetNumberOfPrimals());
        CopyBox(x, {{}, grid.size}, padded);
        double bound = 0;
        for (int c = 0; c < stencil.GetNumberOfImageComponents(); ++c)
        {
          Field imaginary(periodic);
          FourierTransform(periodic.size, 1).Forward(padded.GetComponent(c), imaginary.GetComponent(0));
          for (std::size_t i = 0; i < symbol.size(); ++i)
            bound += symbol[i] * std::pow(std::hypot(padded.GetComponent(c)[i], imaginary.GetValues()[i]), 2);
        }
        EXPECT_LE(Dot(y, y), bound / static_cast<double>(symbol.size()));
      });
}

TEST(Existence, AgreesWithTheFootprints)
{
  ForEachStencil(
      [](const Stencil& stencil, const Grid& grid, const Mask& mask)
      {
        if (stencil.GetNumberOfDuals() > Existence::MaximumComponents)
          return;
        const auto footprints = GetFootprints(stencil);
        const Existence existence(footprints, grid, &mask, 32);
        for (Index row = 0; row < grid.GetNumberOfRows(); ++row)
          for (Index x = 0; x < 32; ++x)
            for (int dual = 0; dual < stencil.GetNumberOfDuals(); ++dual)
            {
              const Coordinates at = Add(grid.ToCoordinates(row * grid.size[0]), {x, 0, 0, 0});
              const auto isInside = [&](const Coordinates& offset)
              { return grid.Contains(Add(at, offset)) && (mask.empty() || mask[grid.ToOffset(Add(at, offset))] != 0); };
              ASSERT_EQ((existence.GetRow(row)[x] >> dual & 1) != 0, std::ranges::all_of(footprints[dual], isInside));
            }
        if (stencil.GetNumberOfDuals() == Existence::MaximumComponents)
          return;
        const Existence inPairs(footprints, grid, &mask, 32, 2);
        const std::uint32_t all = (1U << stencil.GetNumberOfDuals()) - 1;
        for (Index row = 0; row < grid.GetNumberOfRows(); ++row)
          for (Index x = 0; x < 32; ++x)
          {
            const std::uint32_t* bits = existence.GetRow(row) + x;
            const bool isComplete = x % 2 == 0 && (bits[0] & bits[1]) == all;
            ASSERT_EQ(inPairs.GetRow(row)[x], bits[0] | (isComplete ? Existence::Complete : 0));
          }
      });
}

} // namespace
} // namespace hotv::test
