#include "detail/hotvStagedOutput.h"
#include "hotvSliceSpool.h"
#include "hotvStoredType.h"

namespace hotv::detail
{

namespace
{

class TypedSink final : public SliceSink
{
public:
  TypedSink(const std::filesystem::path& path, FileFormat format, const ImageHeader& image, OutputType asked,
            SinkMaker make)
      : m_Path(path), m_Image(image), m_Type(path, format, image, asked), m_Make(std::move(make))
  {
    // Where the type is still open, this one only checks the name and the shape.
    m_Stored = m_Type.NeedsRange() ? image : m_Type.Choose({}, m_Warnings);
    m_Sink = m_Make(m_Stored);
  }

  bool CanStream() const override { return m_Sink->CanStream(); }

  void Write(ConstValues values, std::int64_t count) override
  {
    if (!m_Type.NeedsRange())
      return Pass(values, count);
    const ValueRange range = MeasureRange(values, count * m_Image.GetValuesPerSlice());
    m_Range = {std::min(m_Range.lowest, range.lowest), std::max(m_Range.highest, range.highest),
               m_Range.allWhole && range.allWhole, m_Range.nonFinite + range.nonFinite};
    const std::int64_t all = m_Image.geometry.GetNumberOfSlices();
    if (count == all)
    {
      Settle();
      return Pass(values, count);
    }
    if (!m_Spool)
      m_Spool.emplace(m_Scratch.emplace(m_Path.has_parent_path() ? m_Path.parent_path() : ".", m_Path).GetPath() /
                          "slices",
                      m_Path, m_Image);
    m_Spool->Append(values, count);
    m_Seen += count;
    if (m_Seen < all)
      return;
    Settle();
    for (std::int64_t slice = 0; slice < all; ++slice)
      Pass(m_Spool->Get(slice), 1);
    m_Spool.reset();
    m_Scratch.reset();
  }

  void Commit() override
  {
    m_Sink->Commit();
    std::ranges::copy(m_Sink->GetWarnings(), std::back_inserter(m_Warnings));
  }

private:
  void Settle()
  {
    m_Stored = m_Type.Choose(m_Range, m_Warnings);
    m_Sink = m_Make(m_Stored);
  }

  void Pass(ConstValues values, std::int64_t count)
  {
    const Scaling& scaling = m_Stored.scaling;
    if (values.type == m_Stored.pixel.type && scaling == Scaling())
      return m_Sink->Write(values, count);
    const std::int64_t run = m_Sink->CanStream() ? 1 : count;
    const std::size_t length = run * m_Image.GetValuesPerSlice();
    std::vector<char> stored(length * GetSizeInBytes(m_Stored.pixel.type));
    for (std::int64_t n = 0; n < count / run; ++n)
    {
      ConvertValues(values.Skip(n * length), {stored.data(), m_Stored.pixel.type}, length,
                    {1 / scaling.slope, -scaling.intercept / scaling.slope});
      m_Sink->Write({stored.data(), m_Stored.pixel.type}, run);
    }
  }

  std::filesystem::path m_Path;
  ImageHeader m_Image;
  ImageHeader m_Stored;
  StoredType m_Type;
  SinkMaker m_Make;
  std::unique_ptr<SliceSink> m_Sink;
  ValueRange m_Range;
  std::int64_t m_Seen = 0;
  std::optional<ScratchFolder> m_Scratch;
  std::optional<SliceSpool> m_Spool;
};

} // namespace

std::unique_ptr<SliceSink> CreateTypedSink(const std::filesystem::path& path, FileFormat format,
                                           const ImageHeader& image, OutputType asked, const SinkMaker& make)
{
  return std::make_unique<TypedSink>(path, format, image, asked, make);
}

} // namespace hotv::detail
