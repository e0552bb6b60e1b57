#include "hotvArrayFiles.h"

#include "common/hotvByteStreams.h"
#include "common/hotvFileFormats.h"
#include "detail/hotvComponents.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSource.h"

#include <algorithm>
#include <fstream>
#include <map>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

void RequireFile(const fs::path& path)
{
  if (std::error_code error; !fs::is_regular_file(path, error))
    Refuse(path, fs::exists(path, error) ? "is not a file" : "does not exist");
}

/** Lengths that are separated by spaces or commas. */
std::vector<std::int64_t> ParseShape(const fs::path& path, std::string text)
{
  std::ranges::replace(text, ',', ' ');
  std::istringstream numbers(text);
  numbers.imbue(std::locale::classic());
  std::vector<std::int64_t> shape;
  for (std::int64_t length = 0; numbers >> length;)
    shape.push_back(length);
  if (!numbers.eof() || shape.empty() || shape.size() > 32 || std::ranges::min(shape) < 1)
    Refuse(path, "does not state a shape of positive lengths");
  return shape;
}

void AttachValues(ArrayFile& array, const fs::path& path, std::uint64_t offset, ComponentType type)
{
  const std::size_t parts = array.isComplex ? 2 : 1;
  const std::size_t size = parts * GetSizeInBytes(type);
  auto bytes = static_cast<double>(size);
  for (const std::int64_t length : array.shape)
    bytes *= static_cast<double>(length);
  RequireBytes(path, offset, bytes, false);
  array.read = [=](std::int64_t first, std::span<std::complex<float>> values)
  {
    std::vector<char> stored(values.size() * size);
    std::ifstream file(path, std::ios::binary);
    if (!file.seekg(static_cast<std::streamoff>(offset + first * size)).read(stored.data(), std::ssize(stored)))
      Refuse(path, "cannot be read");
    std::vector<float> numbers(values.size() * parts);
    ConvertValues({stored.data(), type}, {numbers.data(), ComponentType::Float32}, numbers.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = {numbers[parts * i], parts == 2 ? numbers[2 * i + 1] : 0};
  };
}

ArrayFile OpenBART(const fs::path& stem)
{
  ArrayFile array;
  array.files = {stem.string() + ".cfl", stem.string() + ".hdr"};
  std::ranges::for_each(array.files, RequireFile);
  const std::string text = PeekBytes(array.files[1], 0, 1 << 16);
  const std::size_t title = text.find("# Dimensions");
  const std::size_t start = title == std::string::npos ? title : text.find('\n', title);
  if (start == std::string::npos)
    Refuse(array.files[1], "is not a header of BART's: it has no line \"# Dimensions\"");
  array.shape = ParseShape(array.files[1], text.substr(start + 1, text.find('\n', start + 1) - start - 1));
  AttachValues(array, array.files[0], 0, ComponentType::Float32);
  return array;
}

ArrayFile OpenNumPy(const fs::path& path)
{
  RequireFile(path);
  const std::string start = PeekBytes(path, 0, 12);
  if (start.size() < 12 || !start.starts_with("\x93NUMPY"))
    Refuse(path, "is not a NumPy file");
  const std::size_t offset = start[6] == 1 ? 10 : 12;
  const std::size_t length = static_cast<std::uint8_t>(start[8]) + 256U * static_cast<std::uint8_t>(start[9]);
  const std::string text = PeekBytes(path, offset, length);
  const auto getEntry = [&](const std::string& key, char open, char close)
  {
    const std::size_t name = text.find('\'' + key + '\'');
    const std::size_t first = name == std::string::npos ? name : text.find(open, name + key.size() + 2);
    if (first == std::string::npos)
      Refuse(path, "has a damaged header, without " + key);
    return text.substr(first + 1, text.find(close, first + 1) - first - 1);
  };
  const std::map<std::string, ComponentType> types{{"<c8", ComponentType::Float32},
                                                   {"<c16", ComponentType::Float64},
                                                   {"<f4", ComponentType::Float32},
                                                   {"<f8", ComponentType::Float64}};
  const std::string type = getEntry("descr", '\'', '\'');
  if (!types.contains(type))
    Refuse(path,
           "has the type " + ToOneLine(type) + "; complex64, complex128, float32 and float64 are read, little-endian");
  ArrayFile array;
  array.format = ArrayFile::Format::NumPy;
  array.shape = ParseShape(path, getEntry("shape", '(', ')'));
  array.isLastFastest = getEntry("fortran_order", ':', ',').find("True") == std::string::npos;
  array.isComplex = type[1] == 'c';
  array.files = {path};
  AttachValues(array, path, offset + length, types.at(type));
  return array;
}

ArrayFile OpenImage(const fs::path& path)
{
  const std::shared_ptr<SliceSource> source = OpenSource(path, {});
  ArrayFile array;
  array.format = ArrayFile::Format::Image;
  array.header = source->GetHeader();
  array.isComplex = array.header.pixel.kind == PixelKind::Complex;
  if (array.header.pixel.components != (array.isComplex ? 2 : 1))
    Refuse(path, "has neither real nor complex pixels");
  array.shape.assign(array.header.geometry.size.begin(), array.header.geometry.size.end());
  array.files = array.header.GetSourceFiles();
  RequireMemory(path, sizeof(float) * static_cast<double>(array.header.GetNumberOfValues()));
  const auto held = std::make_shared<std::vector<float>>();
  array.read = [source, held](std::int64_t first, std::span<std::complex<float>> values)
  {
    const ImageHeader& header = source->GetHeader();
    if (held->empty())
    {
      held->resize(header.GetNumberOfValues());
      source->Read(0, header.geometry.GetNumberOfSlices(), {held->data(), ComponentType::Float32});
    }
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = header.pixel.components == 2 ? std::complex((*held)[2 * (first + i)], (*held)[2 * (first + i) + 1])
                                               : (*held)[first + i];
  };
  return array;
}

ArrayFile OpenInMemory(const MemoryFiles::Array& held)
{
  ArrayFile array;
  array.format = ArrayFile::Format::NumPy;
  array.shape = held.shape;
  array.isLastFastest = true;
  array.isComplex = held.isComplex;
  array.read = [&held](std::int64_t first, std::span<std::complex<float>> values)
  {
    const float* next = held.values + first * (held.isComplex ? 2 : 1);
    for (std::complex<float>& value : values)
    {
      value.real(*next++);
      value.imag(held.isComplex ? *next++ : 0);
    }
  };
  return array;
}

} // namespace

ArrayFile OpenArrayFile(const fs::path& path)
{
  if (const MemoryFiles* memory = MemoryFiles::Find(path); memory != nullptr && memory->arrays.contains(path))
    return OpenInMemory(memory->arrays.at(path));
  if (HasEnding(path, ".npy"))
    return OpenNumPy(path);
  std::error_code error;
  if (HasEnding(path, ".cfl") ||
      (HasEnding(path, ".hdr") && fs::exists(fs::path(path).replace_extension(".cfl"), error)))
    return OpenBART(fs::path(path).replace_extension());
  return !fs::exists(path, error) && fs::exists(path.string() + ".cfl", error) ? OpenBART(path) : OpenImage(path);
}

} // namespace hotv::detail
