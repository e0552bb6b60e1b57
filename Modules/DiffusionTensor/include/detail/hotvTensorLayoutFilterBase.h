#ifndef hotvTensorLayoutFilterBase_h
#define hotvTensorLayoutFilterBase_h

#include "detail/hotvVoxelMapImageFilter.h"

namespace hotv::detail
{

template <typename TInputImage, typename TOutputImage>
class TensorLayoutFilterBase : public VoxelMapImageFilter<TInputImage, TOutputImage>
{
public:
  HOTV_ABSTRACT_FILTER(TensorLayoutFilterBase, VoxelMapImageFilter, TInputImage, TOutputImage);

  /** FSL's by default. With NIfTI, the volumes are xx, xy, yy, xz, yz and zz along the axes of the grid. */
  itkSetMacro(Layout, TensorLayout);
  itkGetConstMacro(Layout, TensorLayout);

protected:
  TensorLayoutFilterBase() = default;

  void PrintSelf(std::ostream& os, itk::Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Layout: " << m_Layout << '\n';
  }

private:
  std::string GetMapName() const override { return "tensor"; }

  TensorLayout m_Layout = TensorLayout::FSL;
};

} // namespace hotv::detail

#endif
