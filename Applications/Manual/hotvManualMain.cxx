// Usage: hotv-manual PAGE SCRIPT
#include "hotvManualWriters.h"
#include "hotvSubcommands.h"

#include <fstream>

int main(int argc, char** argv)
{
  using namespace hotv::app;
  if (argc != 3)
    return 2;
  std::ofstream page(argv[1]);
  WriteManualPage(page, GetSubcommands());
  std::ofstream script(argv[2]);
  WriteCompletion(script, GetSubcommands());
  return page.flush() && script.flush() ? 0 : 1;
}
