#ifndef hotvSlabWriter_h
#define hotvSlabWriter_h

#include "detail/hotvRunFiles.h"
#include "detail/hotvSliceSink.h"

#include <functional>

namespace hotv::detail
{

/** Writes one component of an image that is computed slab by slab, beside other such files. If the format cannot take
 * slabs, it gathers them. */
class SlabWriter
{
public:
  SlabWriter(std::string name, unsigned component, const RunFiles& files)
      : m_Name(std::move(name)), m_Component(component), m_Files(files)
  {
  }

  /** The requested region, which is the next whole slices. */
  void Append(const GeneralImage& image);
  void Commit();

private:
  std::string m_Name;
  unsigned m_Component;
  const RunFiles& m_Files;
  std::unique_ptr<SliceSink> m_Sink;
  std::vector<float> m_Values;
  std::int64_t m_Slices = 0;
};

} // namespace hotv::detail

#endif
