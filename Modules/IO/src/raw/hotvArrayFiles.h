#ifndef hotvArrayFiles_h
#define hotvArrayFiles_h

#include "detail/hotvImageHeader.h"

#include <complex>
#include <functional>
#include <span>

namespace hotv::detail
{

/** A file of numbers with any number of axes. */
struct ArrayFile
{
  enum class Format
  {
    BART,
    NumPy,
    Image
  };

  Format format = Format::BART;
  /** In the file's own order. */
  std::vector<std::int64_t> shape;
  bool isLastFastest = false;
  bool isComplex = true;
  std::vector<std::filesystem::path> files;
  /** Of an image file. */
  ImageHeader header;
  /** Consecutive values, from this one on. */
  std::function<void(std::int64_t first, std::span<std::complex<float>>)> read;
};

/** Refuses a file that is damaged or too short, before any values are read. */
ArrayFile OpenArrayFile(const std::filesystem::path& path);

} // namespace hotv::detail

#endif
