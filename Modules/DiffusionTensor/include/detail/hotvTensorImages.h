#ifndef hotvTensorImages_h
#define hotvTensorImages_h

#include "detail/hotvMemoryPlan.h"
#include "detail/hotvVoxelMaps.h"

#include <optional>

namespace hotv::detail
{

/** What a run has found, held whole: tensors in ITK's physical coordinates, and S0 if it had signals. */
struct TensorResult
{
  GeneralImage::Pointer tensors;
  GeneralImage::Pointer unweighted;
};

/** For FitIntoMemory: what GatherTensors and one map take, for this input of the filter. */
SlabRun DescribeTensorRun(GeneralImage& input);

/** Updates the output of a filter of tensors in so many slabs, and gathers them. `getUnweighted`, if given, returns the
 * S0 of the slab in hand. */
TensorResult GatherTensors(GeneralImage& output, Index slabs, const std::function<const float*()>& getUnweighted);

/** One file that is made of a result. */
struct TensorMap
{
  std::string name;
  /** Holds no pixels until Fill is called. */
  GeneralImage::Pointer image;
  /** Without one, the map is S0. */
  std::optional<VoxelMap> map;

  void Fill(const TensorResult& result) const;
};

/** tensor, fa, md, ad, rd, v1, color_fa, mask and, with signals, s0; on the grid and with the metadata of `like`. */
std::vector<TensorMap> ListTensorMaps(const GeneralImage& like, TensorLayout layout, bool hasSignals);

/** The tensors of a file, as pixels in ITK's physical coordinates. Refuses six plain volumes without a layout. A
 * measurement frame, such as a NRRD header states, takes the place of the layout's. */
GeneralImage::Pointer ReadTensors(GeneralImage& stored, const std::string& name, std::optional<TensorLayout> layout,
                                  const std::optional<Matrix3>& measurementFrame);

} // namespace hotv::detail

#endif
