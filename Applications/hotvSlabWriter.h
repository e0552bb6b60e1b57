#ifndef hotvSlabWriter_h
#define hotvSlabWriter_h

#include "detail/hotvSliceSink.h"
#include "hotvImage.h"

#include <functional>

namespace hotv::app
{

/** Writes one component of an image that is computed slab by slab, beside other such files. If the format cannot take
 * slabs, it gathers them. */
class SlabWriter
{
public:
  SlabWriter(std::string name, unsigned component, bool force)
      : m_Name(std::move(name)), m_Component(component), m_Force(force)
  {
  }

  /** The requested region, which is the next whole slices. */
  void Append(const Image& image);
  void Commit();

private:
  std::string m_Name;
  unsigned m_Component;
  bool m_Force;
  std::unique_ptr<detail::SliceSink> m_Sink;
  std::vector<float> m_Values;
  std::int64_t m_Slices = 0;
};

/** Updates an image in slabs of so many slices, and calls `visit` with each while it is the requested region. */
void ForEachSlab(Image& image, std::int64_t slices, const std::function<void(const Image::RegionType&)>& visit);

/** An image that has the geometry and metadata of another in space, and no pixels yet. */
Image::Pointer MakeLike(const Image& like, unsigned components);

} // namespace hotv::app

#endif
