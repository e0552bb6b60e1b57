#include "detail/hotvInputFiles.h"

#include "detail/hotvGridAlignment.h"
#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "hotvImageReader.h"

#include <iomanip>

namespace hotv::detail
{

namespace
{

/** MetaIO explains on std::cerr what the exception that follows says in one line. */
class MutedErrorStream
{
public:
  // Inside another program the stream is not ours, and other threads may be using it.
  explicit MutedErrorStream(bool mutes)
      : m_Buffer(mutes && !MemoryFiles::IsInUse() ? std::cerr.rdbuf(nullptr) : nullptr)
  {
  }
  ~MutedErrorStream()
  {
    if (m_Buffer != nullptr)
      std::cerr.rdbuf(m_Buffer);
  }

private:
  std::streambuf* m_Buffer;
};

} // namespace

void InputFiles::Warn(const std::vector<std::string>& warnings) const
{
  if (m_Warn)
    std::ranges::for_each(warnings, m_Warn);
}

GeneralImage* InputFiles::Open(const std::string& name, const InputOptions& options)
{
  auto reader = ImageReader<GeneralImage>::New();
  reader->SetFileName(name);
  reader->SetSeries(options.series);
  reader->SetFileNames(options.names);
  reader->TurnTensorsOff();
  reader->SetIrregularSlices(options.GetIrregularSlices());
  return Open(*reader);
}

GeneralImage* InputFiles::Open(ImageReaderBase<GeneralImage>& reader)
{
  const MutedErrorStream muted(m_MutesLibraries);
  reader.ReleaseDataBeforeUpdateFlagOn(); // or a buffer that grows is held twice for a moment
  reader.UpdateOutputInformation();
  Warn(reader.GetWarnings());
  m_Readers.emplace_back(&reader);
  std::ranges::copy(GetHeader(*reader.GetOutput()).GetSourceFiles(), std::back_inserter(m_Inputs));
  return reader.GetOutput();
}

GeneralImage* InputFiles::Read(const std::string& name, const std::string& series)
{
  GeneralImage* image = Open(name, {series});
  const MutedErrorStream muted(m_MutesLibraries);
  image->Update();
  return image;
}

GeneralImage::Pointer InputFiles::OpenOnGridOf(const std::string& name, const GeneralImage& like,
                                               const InputOptions& options)
{
  return OpenAligned(name, like, options, false);
}

GeneralImage::Pointer InputFiles::OpenInSpaceOf(const std::string& name, const GeneralImage& like,
                                                const InputOptions& options)
{
  return OpenAligned(name, like, options, true);
}

GeneralImage::Pointer InputFiles::OpenAligned(const std::string& name, const GeneralImage& like,
                                              const InputOptions& options, bool anyVolumes)
{
  GeneralImage* stored = Open(name, options);
  const Geometry grid = GetGeometry(*stored);
  Geometry wanted = GetGeometry(like);
  wanted.size[3] = grid.size[3] == 1 || anyVolumes ? grid.size[3] : wanted.size[3];
  if (anyVolumes)
  {
    wanted.spacing[3] = grid.spacing[3];
    wanted.origin[3] = grid.origin[3];
  }
  const auto alignment = AlignGrids(grid, wanted);
  if (!alignment)
    Refuse(name, Text("is ", DescribeSize(grid.size), ", and the image is ", DescribeSize(GetGeometry(like).size)));
  if (alignment->distance > 0.1)
    Refuse(name, Text(std::setprecision(3), "is not on the grid of the image: it lies up to ", alignment->distance,
                      " voxels away"));
  if (!alignment->Reorders())
    return stored;
  stored->Update();
  auto aligned = GeneralImage::New();
  SetGeometry(*aligned, wanted);
  aligned->SetRegions(aligned->GetLargestPossibleRegion());
  aligned->SetNumberOfComponentsPerPixel(stored->GetNumberOfComponentsPerPixel());
  aligned->Allocate();
  if (anyVolumes)
  {
    itk::MetaDataDictionary dictionary;
    SetAcquisition(dictionary, GetAcquisition(stored->GetMetaDataDictionary()).value_or(Acquisition()));
    aligned->SetMetaDataDictionary(dictionary);
  }
  CopyAligned(stored->GetBufferPointer(), grid.size, sizeof(float) * stored->GetNumberOfComponentsPerPixel(),
              *alignment, aligned->GetBufferPointer());
  m_Readers.pop_back();
  return aligned;
}

} // namespace hotv::detail
