#include "detail/hotvMessages.h"
#include "detail/hotvSliceSource.h"
#include "hotvDCMTK.h"
#include "hotvDICOMPixels.h"
#include "hotvDICOMStack.h"
#include "hotvDICOMStudy.h"
#include "hotvError.h"

#include <unistd.h>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

class DICOMSource : public SliceSource
{
public:
  DICOMSource(const fs::path& path, const std::string& selector) : m_Series(std::make_shared<DICOMProvenance>())
  {
    const QuietDCMTK quiet;
    std::vector<DICOMSlice>& slices = m_Series->slices;
    for (const fs::path& file : SelectDICOMSeries(path, FindDICOMSeries(path, m_Warnings), selector).files)
    {
      std::ranges::move(ReadDICOMSlices(file), std::back_inserter(slices));
      m_Series->files.push_back(fs::absolute(file));
    }
    m_Series->geometry = m_Header.geometry = StackSlices(slices, path, m_Warnings);
    m_Series->dimension = slices.size() > 1 ? 3 : 2;

    const DICOMPixelLayout& layout = slices.front().layout;
    m_Series->isPicture = layout.samples == 3;
    m_Header.pixel = {layout.GetComponentType(), m_Series->isPicture ? PixelKind::Color : PixelKind::Scalar,
                      layout.samples};
    m_Series->pixel = m_Header.pixel;
    m_Header.provenance = m_Series;
    SetPaddingRange(path);
  }

  bool CanStream() const override { return true; }

  void Read(std::int64_t first, std::int64_t count, Values target) override
  {
    const QuietDCMTK quiet;
    for (std::int64_t i = 0; i < count; ++i)
    {
      ReadPixels(m_Series->slices.at(first + i), target.Skip(i * m_Header.GetValuesPerSlice()));
    }
  }

private:
  void SetPaddingRange(const fs::path& path)
  {
    for (const DICOMSlice& slice : m_Series->slices)
    {
      if (slice.paddingRange && m_Header.paddingRange && slice.paddingRange != m_Header.paddingRange)
      {
        m_Warnings.push_back(AboutFile(path, "has padding whose value differs between slices; it is read as data"));
        m_Header.paddingRange.reset();
        return;
      }
      m_Header.paddingRange = slice.paddingRange ? slice.paddingRange : m_Header.paddingRange;
    }
  }

  std::shared_ptr<DICOMProvenance> m_Series;
};

} // namespace

std::unique_ptr<SliceSource> OpenDICOMSource(const fs::path& path, const std::string& series)
{
  if (path.empty())
  {
    throw Error("the name of the input is empty");
  }
  if (::access(path.c_str(), R_OK) != 0)
  {
    RefuseWithSystemError(path, "cannot be read");
  }
  return std::make_unique<DICOMSource>(path, series);
}

} // namespace hotv::detail
