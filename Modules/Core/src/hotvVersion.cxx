#include "hotvVersion.h"

namespace hotv
{

const char* GetVersion()
{
  return HOTV_VERSION;
}

} // namespace hotv
