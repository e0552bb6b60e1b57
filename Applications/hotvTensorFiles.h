#ifndef hotvTensorFiles_h
#define hotvTensorFiles_h

#include "hotvFiles.h"
#include "hotvSlabWriter.h"
#include "hotvTensorMaps.h"

namespace hotv::app
{

/** What a run of `hotv dti` has found, held whole: tensors in ITK's physical coordinates, and S0 if it had signals. */
struct TensorResult
{
  Image::Pointer tensors;
  Image::Pointer unweighted;
};

/** One file that is made of that. */
struct TensorMap
{
  std::string name;
  /** Holds no pixels until Fill is called. */
  Image::Pointer image;
  std::function<void(const Tensor& physical, float unweighted, float* values)> compute;

  void Fill(const TensorResult& result) const;
};

/** tensor, fa, md, ad, rd, v1, color_fa, mask and, with signals, s0; on the grid and with the metadata of `like`. */
std::vector<TensorMap> ListTensorMaps(const Image& like, TensorLayout layout, bool hasSignals);

/** The tensors of a file, as pixels in ITK's physical coordinates. Refuses six plain volumes without a layout. */
Image::Pointer ReadTensors(Image& stored, const std::string& name, std::optional<TensorLayout> layout);

} // namespace hotv::app

#endif
