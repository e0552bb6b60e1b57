#include "detail/hotvDecompressingWriter.h"

#include "detail/hotvMessages.h"
#include "detail/hotvNumberedFiles.h"

namespace hotv::detail
{

namespace
{

ImageHeader TakeOneSlice(ImageHeader header)
{
  header.geometry.size[2] = header.geometry.size[3] = 1;
  header.acquisition.reset();
  return header;
}

/** A picture goes into a picture file in its own depth, which takes a quarter of the memory. */
ImageHeader ChooseType(ImageHeader header, const std::string& output)
{
  if (!header.provenance->isPicture || !IsPictureName(output) || header.pixel.type == ComponentType::Int16)
    header.pixel.type = ComponentType::Float32;
  return header;
}

} // namespace

DecompressingWriter::DecompressingWriter(std::string input, ReadingOptions reading, std::string output,
                                         DecompressionOptions options, RunFiles& files)
    : m_Input(std::move(input)), m_Reading(std::move(reading)), m_Output(std::move(output)),
      m_Options(std::move(options)), m_Files(files), m_TakesAllPages(IsNumbered() && m_Options.page == 0)
{
  m_Options.page = m_TakesAllPages ? 1 : m_Options.page;
  m_Options.keepsYCbCr = ToLowerCase(m_Output).ends_with(".y4m");
  Open(m_Options);
  m_Files.Warn(m_Source->GetWarnings());
  m_Header = ChooseType(m_Source->GetHeader(), m_Output);
  for (const std::filesystem::path& name : m_Header.GetSourceFiles())
    m_Files.Protect(name);
}

void DecompressingWriter::Open(const DecompressionOptions& options)
{
  m_Source.reset();
  m_Run = std::make_shared<Decompression>(Decompression{options, {}});
  m_Source = OpenDecompressed(m_Input, m_Reading, m_Run);
}

ImageHeader DecompressingWriter::GetSliceHeader() const
{
  return TakeOneSlice(m_Header);
}

bool DecompressingWriter::IsNumbered() const
{
  return NumberedFiles::IsPattern(m_Output);
}

void DecompressingWriter::ReserveOutput() const
{
  if (m_Options.keepsYCbCr)
    m_Files.ReserveFile(m_Output);
  else if (!IsNumbered())
    m_Files.ReserveImage(m_Output, MakeGeneralImage(m_Header));
}

void DecompressingWriter::TakeRoom(Decompression& run, Index bytes) const
{
  Index& memory = run.options.maximumMemory;
  if (bytes >= memory)
    Refuse(m_Input,
           Text("needs at least ", (bytes >> 20) + 1, " MiB for its pixels, and ", memory >> 20, " MiB are left"));
  memory -= bytes;
}

void DecompressingWriter::KeepFirstSlice(Index furtherBytes)
{
  TakeRoom(*m_Run, static_cast<Index>(2 * sizeof(float) * m_Header.GetValuesPerSlice()));
  m_Options.maximumMemory = m_Run->options.maximumMemory;
  // The further bytes are taken when the solver has given back its memory.
  Decompression later = *m_Run;
  TakeRoom(later, furtherBytes);
  // The slice is wanted in red, green and blue, which a run into Y4M does not give.
  if (!m_Options.keepsYCbCr)
    m_First = AllocateWhole(MakeGeneralImage(GetSliceHeader()));
}

void DecompressingWriter::Copy(const ImageHeader& header, Index first, SliceSink& sink, GeneralImage* kept) const
{
  const Index slices = header.geometry.GetNumberOfSlices();
  const Index slab = sink.CanStream() ? 1 : slices;
  const auto bytes = slab * static_cast<Index>(header.GetValuesPerSlice() * GetSizeInBytes(header.pixel.type));
  TakeRoom(*m_Run, bytes);
  const auto values = std::make_unique_for_overwrite<char[]>(bytes);
  for (Index slice = first; slice < first + slices; slice += slab)
  {
    m_Source->Read(slice, slab, {values.get(), header.pixel.type});
    if (kept != nullptr && slice == first)
      ConvertValues({values.get(), header.pixel.type}, {kept->GetBufferPointer()}, header.GetValuesPerSlice());
    sink.Write({values.get(), header.pixel.type}, slab);
  }
  m_Run->options.maximumMemory += bytes;
  sink.Commit();
  m_Files.Warn(sink.GetWarnings());
}

Index DecompressingWriter::WriteNumbered()
{
  const bool hasPages = m_Run->pages > 1 && m_TakesAllPages;
  const Index count = hasPages ? m_Run->pages : m_Header.geometry.GetNumberOfSlices();
  NumberedFiles numbered(m_Output, count, m_Files.MayOverwrite(), m_Header.GetSourceFiles());
  for (Index n = 0; n < count; ++n)
  {
    if (hasPages && n > 0)
    {
      DecompressionOptions options = m_Options;
      options.page = static_cast<int>(n + 1);
      const Decompression before = *m_Run;
      Open(options);
      m_Run->summary = before.summary;
      m_Run->regularizer = before.regularizer;
      m_Run->defaultName = before.defaultName;
    }
    const ImageHeader header = ChooseType(TakeOneSlice(m_Source->GetHeader()), m_Output);
    Copy(header, hasPages ? 0 : n, *CreateSink(numbered.Stage(n), header, false),
         n == 0 ? m_First.GetPointer() : nullptr);
  }
  numbered.Commit();
  return count;
}

Index DecompressingWriter::Write()
{
  const bool overwrites = m_Files.MayOverwrite();
  Index count = 0;
  if (IsNumbered())
    count = WriteNumbered();
  else if (m_Options.keepsYCbCr)
    Copy(m_Header, 0, *CreateY4MSink(m_Output, m_Header, overwrites), nullptr);
  else
    Copy(m_Header, 0, *CreateSink(m_Output, m_Header, overwrites, m_Files.ChooseSidecars(m_Output)), m_First);
  m_Source.reset();
  return count;
}

GeneralImage::Pointer DecompressingWriter::ReadFirstSlice(DecompressionModel model) const
{
  const auto run = std::make_shared<Decompression>(Decompression{m_Options, {}});
  run->options.keepsYCbCr = false;
  run->options.model = model;
  const std::unique_ptr<SliceSource> source = OpenDecompressed(m_Input, m_Reading, run);
  GeneralImage::Pointer image = AllocateWhole(MakeGeneralImage(TakeOneSlice(source->GetHeader())));
  source->Read(0, 1, {image->GetBufferPointer()});
  return image;
}

std::array<GeneralImage::Pointer, 2> DecompressingWriter::GetFirstSlices() const
{
  const GeneralImage::Pointer result = m_First ? m_First : ReadFirstSlice(m_Options.model);
  return {ReadFirstSlice(DecompressionModel::Standard), result};
}

} // namespace hotv::detail
