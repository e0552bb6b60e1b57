#include "detail/hotvImageBridge.h"
#include "hotvTensorMapImageFilter.h"
#include "hotvTensorsToVolumesImageFilter.h"
#include "hotvTestDiffusion.h"
#include "hotvTestFilters.h"
#include "hotvVolumesToTensorsImageFilter.h"

#include <gmock/gmock.h>
#include <itkVectorImage.h>

namespace hotv::test
{

namespace
{

using ::testing::FloatNear;
using ::testing::Pointwise;
using Tensors = itk::Image<itk::DiffusionTensor3D<float>, 3>;
using Floats = std::vector<float>;

/** One tensor with the eigenvalues 6, 1 and 1 along (0.6, 0.8, 0), beside a zero one. The grid's axes are the physical
 * y, z and x. */
Tensors::Pointer MakeTensors()
{
  Field field({{2, 1, 1, 1}}, 6);
  const Tensor tensor{2.8F, 2.4F, 0, 4.2F, 0, 1};
  for (int c = 0; c < 6; ++c)
    field.GetComponent(c)[0] = tensor[c];
  const auto image = ToImage<Tensors>(field);
  Tensors::DirectionType direction;
  direction.Fill(0);
  direction(1, 0) = direction(2, 1) = direction(0, 2) = 1;
  image->SetDirection(direction);
  return image;
}

/** Those of the first voxel. The second must be zero. */
Floats GetFirstValues(const Field& field)
{
  Floats values;
  for (std::size_t i = 0; i < field.GetValues().size(); i += 2)
  {
    values.push_back(field.GetValues()[i]);
    EXPECT_EQ(field.GetValues()[i + 1], 0);
  }
  return values;
}

template <typename TOutput>
void ExpectMap(TensorMapKind kind, const Floats& expected, std::optional<TensorLayout> layout = {})
{
  const auto filter = TensorMapImageFilter<Tensors, TOutput>::New();
  filter->SetInput(MakeTensors());
  filter->SetKind(kind);
  filter->SetLayout(layout);
  EXPECT_THAT(GetFirstValues(Apply(filter)), Pointwise(FloatNear(2e-3F), expected)) << kind;
}

TEST(TensorMapFilters, GiveTheMeasuresOfAKnownTensor)
{
  using enum TensorMapKind;
  using Map = itk::Image<float, 3>;
  const float anisotropy = 5 / std::sqrt(38.0F);
  ExpectMap<Map>(FractionalAnisotropy, {anisotropy});
  ExpectMap<Map>(MeanDiffusivity, {8.0F / 3});
  ExpectMap<Map>(AxialDiffusivity, {6});
  ExpectMap<Map>(RadialDiffusivity, {1});
  ExpectMap<itk::Image<std::uint8_t, 3>>(TensorMask, {1});
  ExpectMap<itk::Image<itk::Vector<float, 3>, 3>>(PrincipalDirection, {0.6F, 0.8F, 0});
  ExpectMap<itk::Image<float, 4>>(PrincipalDirection, {0.8F, 0, 0.6F}, TensorLayout::NIfTI);
  ExpectMap<itk::VectorImage<float, 3>>(ColorFA, {0.6F * anisotropy, 0.8F * anisotropy, 0});
  EXPECT_THROW(ExpectMap<Map>(ColorFA, {}), itk::ExceptionObject);
}

TEST(TensorMapFilters, LayoutsGoThereAndBack)
{
  for (const auto& [layout, stored] : {std::pair(TensorLayout::NIfTI, Floats{4.2F, 0, 1, 2.4F, 0, 2.8F}),
                                       {TensorLayout::FSL, {4.2F, 0, -2.4F, 1, 0, 2.8F}},
                                       {TensorLayout::MRtrix, {2.8F, 4.2F, 1, 2.4F, 0, 0}}})
  {
    const auto there = TensorsToVolumesImageFilter<Tensors>::New();
    there->SetInput(MakeTensors());
    there->SetLayout(layout);
    const auto back = VolumesToTensorsImageFilter<>::New();
    back->SetInput(there->GetOutput());
    back->SetLayout(layout);
    EXPECT_LT(GetLargestDifference(Apply(back), ToField(there->GetInput())), 1e-6) << layout;
    EXPECT_THAT(GetFirstValues(Apply(there)), Pointwise(FloatNear(1e-6F), stored)) << layout;
    EXPECT_EQ(back->GetOutput()->GetLargestPossibleRegion(), there->GetInput()->GetLargestPossibleRegion());
  }
  const auto back = VolumesToTensorsImageFilter<>::New();
  back->SetInput(ToImage<itk::Image<float, 4>>(Field(Grid{{2, 2, 2, 5}})));
  EXPECT_THAT([&] { back->Update(); },
              ::testing::ThrowsMessage<itk::ExceptionObject>(::testing::HasSubstr("5 volumes")));
}

TEST(TensorMapFilters, HeedTheFrameThatAReaderLeft)
{
  const auto tensors = MakeTensors();
  detail::SetTensorFrame(tensors->GetMetaDataDictionary(), {{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}});
  const auto filter = TensorMapImageFilter<Tensors, itk::VectorImage<float, 3>>::New();
  filter->SetInput(tensors);
  filter->SetKind(TensorMapKind::PrincipalDirection);
  EXPECT_THAT(GetFirstValues(Apply(filter)), Pointwise(FloatNear(2e-3F), Floats{0, 0.6F, 0.8F}));
}

} // namespace

} // namespace hotv::test
