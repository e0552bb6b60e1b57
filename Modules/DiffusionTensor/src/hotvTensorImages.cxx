#include "detail/hotvTensorImages.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvTensorMetaData.h"
#include "hotvMetaData.h"

#include <itkMetaDataObject.h>

#include <map>

namespace hotv::detail
{
namespace
{

Index CountVoxels(const GeneralImage& image)
{
  return GetGeometry(image).Project(3).GetNumberOfPixels();
}

} // namespace

itk::MetaDataDictionary DescribeTensorMap(const itk::MetaDataDictionary& tensors, const std::string& name)
{
  static const std::map<std::string, Quantity> quantities{{"tensor", {"TENSOR", "mm^2/s", {}, "MR", 0}},
                                                          {"fa", {"FA", "", {0, 1}, "MR", 1}},
                                                          {"md", {"ADC", "mm^2/s", {0, 3e-3}, "MR", 2}},
                                                          {"ad", {"AD", "mm^2/s", {0, 3e-3}, "MR", 3}},
                                                          {"rd", {"RD", "mm^2/s", {0, 3e-3}, "MR", 4}},
                                                          {"v1", {"V1", "", {}, "MR", 5}},
                                                          {"color_fa", {"COLOR_FA", "", {0, 1}, "MR", 6}},
                                                          {"s0", {"S0", "", {}, "MR", 7}},
                                                          {"mask", {"MASK", "", {}, "MR", 8}}};
  const Quantity& quantity = quantities.at(name);
  itk::MetaDataDictionary dictionary = DescribeMap(tensors, quantity);
  if (name != "tensor")
    itk::EncapsulateMetaData(dictionary, metadata::DerivationLabel, "DTI " + quantity.name);
  return dictionary;
}

SlabRun DescribeTensorRun(GeneralImage& input)
{
  constexpr Index value = sizeof(float);
  constexpr Index sampledVoxels = 33 * 4096;
  const Index voxels = CountVoxels(input);
  // A slab has its S0 and mask. The tensors and S0 are held whole, with one map; before that, the search for the mask
  // takes less.
  return {.inputs = {&input},
          .companionBytesPerVoxel = value + 1,
          .heldBytes = voxels * 13 * value,
          .sampleBytes = std::max(Index{8} << 20, sampledVoxels * (CountBytes(input) / voxels)),
          .searchBytes = voxels * 9 * value};
}

TensorResult GatherTensors(GeneralImage& output, Index slabs, const std::function<const float*()>& getUnweighted)
{
  TensorResult result{AllocateWhole(MakeLike(output, 6)), getUnweighted ? AllocateWhole(MakeLike(output, 1)) : nullptr};
  const auto gather = [&](const GeneralImage::RegionType& slab)
  {
    const Index first = result.tensors->ComputeOffset(slab.GetIndex());
    std::copy_n(output.GetBufferPointer(), 6 * slab.GetNumberOfPixels(),
                result.tensors->GetBufferPointer() + 6 * first);
    if (getUnweighted)
      std::copy_n(getUnweighted(), slab.GetNumberOfPixels(), result.unweighted->GetBufferPointer() + first);
  };
  ForEachSlab(output, slabs, gather);
  result.tensors->SetMetaDataDictionary(output.GetMetaDataDictionary());
  output.ReleaseData();
  return result;
}

void TensorMap::Fill(const TensorResult& result) const
{
  AllocateWhole(image);
  const Index voxels = CountVoxels(*image);
  const Index components = image->GetNumberOfComponentsPerPixel();
  const Index volumes = GetGeometry(*image).size[3];
  for (Index i = 0; i < voxels; ++i)
  {
    Tensor tensor{};
    std::copy_n(result.tensors->GetBufferPointer() + 6 * i, 6, tensor.begin());
    std::array<float, 6> values{};
    if (map)
      map->Apply(tensor, values.data());
    else if (std::ranges::count(tensor, 0.0F) < 6)
      values[0] = result.unweighted->GetBufferPointer()[i];
    for (Index c = 0; c < components * volumes; ++c)
      image->GetBufferPointer()[volumes > 1 ? c * voxels + i : i * components + c] = values[c];
  }
}

std::vector<TensorMap> ListTensorMaps(const GeneralImage& like, TensorLayout layout, bool hasSignals)
{
  std::vector<TensorMap> maps;
  const auto add = [&](const std::string& name, const std::optional<VoxelMap>& map, bool isPixel = false)
  {
    const unsigned values = map ? map->values : 1;
    const GeneralImage::Pointer image = MakeLike(like, isPixel ? values : 1);
    GeneralImage::RegionType region = image->GetLargestPossibleRegion();
    region.SetSize(3, isPixel ? 1 : values);
    image->SetLargestPossibleRegion(region);
    image->SetMetaDataDictionary(DescribeTensorMap(like.GetMetaDataDictionary(), name));
    maps.push_back({name, image, map});
  };
  const Matrix3 frame = GetFrame(layout, GetDirection(like));
  add("tensor", MakeStoring(frame, GetOrder(layout)), layout == TensorLayout::NIfTI);
  SetTensorFrame(maps[0].image->GetMetaDataDictionary(), frame);
  using enum TensorMapKind;
  for (const TensorMapKind kind : {FractionalAnisotropy, MeanDiffusivity, AxialDiffusivity, RadialDiffusivity,
                                   PrincipalDirection, ColorFA, TensorMask})
    add(Text(kind), MakeTensorMap(kind, frame));
  if (hasSignals)
    add("s0", std::nullopt);
  return maps;
}

GeneralImage::Pointer ReadTensors(GeneralImage& stored, const std::string& name, std::optional<TensorLayout> layout,
                                  const std::optional<Matrix3>& measurementFrame)
{
  const ImageHeader header = GetHeader(stored);
  const bool isPixel = header.pixel.components == 6;
  if (header.pixel.components * header.geometry.size[3] != 6 || (!isPixel && header.pixel.components != 1))
    Refuse(name, "does not hold the six entries of a tensor");
  if (header.pixel.kind == PixelKind::Tensor ? layout.value_or(TensorLayout::NIfTI) != TensorLayout::NIfTI : !layout)
    Refuse(name, layout ? "says itself that it holds symmetric matrices, so it has no other --input-layout"
                        : "has six volumes and no b-values; if they are a tensor, give its --input-layout");
  const TensorLayout own = layout.value_or(TensorLayout::NIfTI);
  const VoxelMap load = MakeLoading(measurementFrame.value_or(GetFrame(own, GetDirection(stored))),
                                    header.pixel.kind == PixelKind::Tensor ? GetOrder(own) : GetVolumeOrder(own));

  GeneralImage::Pointer tensors = MakeLike(stored, 6);
  tensors->SetRegions(tensors->GetLargestPossibleRegion());
  stored.Update();
  tensors->Allocate();
  const Index voxels = CountVoxels(stored);
  for (Index i = 0; i < voxels; ++i)
  {
    Tensor tensor{};
    for (int c = 0; c < 6; ++c)
      tensor[c] = stored.GetBufferPointer()[isPixel ? 6 * i + c : c * voxels + i];
    load.Apply(tensor, tensors->GetBufferPointer() + 6 * i);
  }
  stored.ReleaseData();
  return tensors;
}

} // namespace hotv::detail
