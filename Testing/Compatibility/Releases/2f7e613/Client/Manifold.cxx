#include "Images.h"
#include "hotvManifoldDenoisingImageFilter.h"

#include <gtest/gtest.h>

namespace client
{
namespace
{

TEST(Manifold, DenoisesAcrossTheWrap)
{
  const auto filter = hotv::ManifoldDenoisingImageFilter<Picture>::New();
  filter->SetInput(Draw<Picture>({{16, 16}}, [](const auto& at) { return (at[0] + at[1]) % 2 == 0 ? 3.0F : -3.0F; }));
  filter->SetManifold(hotv::Manifold::Circle);
  filter->SetWeights({0.5, 0.5});
  filter->SetNoiseLevel(0.1);
  filter->Update();
  EXPECT_NEAR(std::abs(filter->GetOutput()->GetPixel({{8, 8}})), 3.14, 0.05);
}

} // namespace
} // namespace client
