#include "hotvFuzzedFiles.h"
#include "sidecars/hotvBIDS.h"
#include "sidecars/hotvSidecarGrid.h"

/** Any text as a JSON side-car, which passes to a finer and a mirrored grid. */
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
  using namespace hotv::detail;
  using namespace hotv::test;
  return Attempt(
      [&]
      {
        const std::string text = MergeBIDS(R"({"EchoTime": 0.01})", {reinterpret_cast<const char*>(data), size});
        hotv::Acquisition acquisition = ParseBIDS(text, 2).value_or(hotv::Acquisition());
        Geometry before;
        before.size = {4, 4, 2, 2};
        Geometry after = before;
        after.spacing[size % 3] = 0.5;
        after.axes[1][1] = -1;
        acquisition.sidecar = FollowGrid(acquisition.sidecar, before, after);
        FormatASLContext(acquisition);
        if (!IsOurBIDS(FormatBIDS(acquisition)))
          std::abort();
      });
}
