#ifndef hotvMemoryFiles_h
#define hotvMemoryFiles_h

#include "detail/hotvSliceSink.h"
#include "detail/hotvSliceSource.h"

#include <functional>
#include <map>

namespace hotv::detail
{

/** Images, arrays and texts that stand in for files, so that the Python package runs the program's own subcommands.
 * While such an object lives, every name that starts with '<' means one of its entries to the thread that made it. */
class MemoryFiles
{
public:
  struct Input
  {
    ImageHeader header;
    /** As SliceSource::Read. */
    std::function<void(std::int64_t first, std::int64_t count, Values target)> read;
  };
  /** Single-precision numbers, the last axis fastest. They must outlive the object. */
  struct Array
  {
    std::vector<std::int64_t> shape;
    bool isComplex = false;
    const float* values = nullptr;
  };
  struct Output
  {
    ImageHeader header;
    std::vector<float> values;
    bool isComplete = false;
  };

  MemoryFiles();
  MemoryFiles(const MemoryFiles&) = delete;
  MemoryFiles& operator=(const MemoryFiles&) = delete;
  ~MemoryFiles();

  /** Null if the name is that of a real file. */
  static MemoryFiles* Find(const std::filesystem::path& name);
  static bool IsInUse();

  /** These refuse a name that stands for nothing, or for another kind of thing. */
  std::unique_ptr<SliceSource> OpenSource(const std::filesystem::path& name) const;
  const std::string& GetText(const std::filesystem::path& name) const;

  /** The memory is taken at once, so that a budget made afterwards counts it. */
  std::unique_ptr<SliceSink> CreateSink(const std::filesystem::path& name, const ImageHeader& header);

  std::map<std::string, Input> inputs;
  std::map<std::string, Array> arrays;
  std::map<std::string, std::string> texts; ///< both given and written
  std::map<std::string, Output> outputs;

private:
  MemoryFiles* m_Outer;
};

} // namespace hotv::detail

#endif
