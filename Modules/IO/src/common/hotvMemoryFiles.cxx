#include "detail/hotvMemoryFiles.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

thread_local MemoryFiles* current = nullptr;

class MemorySource final : public SliceSource
{
public:
  explicit MemorySource(const MemoryFiles::Input& input) : m_Input(input) { m_Header = input.header; }

  bool CanStream() const override { return true; }
  void Read(std::int64_t first, std::int64_t count, Values target) override { m_Input.read(first, count, target); }

private:
  const MemoryFiles::Input& m_Input;
};

class MemorySink final : public SliceSink
{
public:
  explicit MemorySink(MemoryFiles::Output& output) : m_Output(output) {}

  bool CanStream() const override { return true; }
  void Write(ConstValues values, std::int64_t count) override
  {
    const std::size_t length = m_Output.header.GetValuesPerSlice() * count;
    ConvertValues(values, {m_Output.values.data() + m_Written, ComponentType::Float32}, length);
    m_Written += length;
  }
  void Commit() override { m_Output.isComplete = true; }

private:
  MemoryFiles::Output& m_Output;
  std::size_t m_Written = 0;
};

} // namespace

MemoryFiles::MemoryFiles() : m_Outer(std::exchange(current, this)) {}

MemoryFiles::~MemoryFiles()
{
  current = m_Outer;
}

MemoryFiles* MemoryFiles::Find(const fs::path& name)
{
  return name.native().starts_with('<') ? current : nullptr;
}

bool MemoryFiles::IsInUse()
{
  return current != nullptr;
}

std::unique_ptr<SliceSource> MemoryFiles::OpenSource(const fs::path& name) const
{
  if (!inputs.contains(name))
    Refuse(name, "is not an image");
  return std::make_unique<MemorySource>(inputs.at(name));
}

const std::string& MemoryFiles::GetText(const fs::path& name) const
{
  if (!texts.contains(name))
    Refuse(name, "is not a table of numbers");
  return texts.at(name);
}

std::unique_ptr<SliceSink> MemoryFiles::CreateSink(const fs::path& name, const ImageHeader& header)
{
  RequireMemory(name, sizeof(float) * static_cast<double>(header.GetNumberOfValues()));
  Output& output = outputs[name];
  output.header = header;
  output.values.resize(header.GetNumberOfValues());
  return std::make_unique<MemorySink>(output);
}

} // namespace hotv::detail
