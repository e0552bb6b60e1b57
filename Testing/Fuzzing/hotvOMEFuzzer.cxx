#include "hotvFuzzedFiles.h"
#include "tiff/hotvOME.h"

/** What is written from any document that can be read, can be read again. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  using namespace hotv::detail;
  using namespace hotv::test;
  return Attempt(
      [&]
      {
        const auto source = std::make_shared<TIFFProvenance>();
        source->ome.assign(reinterpret_cast<const char*>(data), size);
        if (ParseOME(source->ome, "in").images.empty())
          return;
        ImageHeader image;
        image.provenance = source;
        image.derivation = source->ome.substr(size - std::min<std::size_t>(size, 9));
        image.geometry.size[2] = 1 + static_cast<std::int64_t>(size % 2);
        if (ParseOME(FormatOME(image, "out"), "out").images.at(0).stack.counts[1] != image.geometry.size[2])
          std::abort();
      });
}
