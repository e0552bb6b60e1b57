#include "Support/hotvInterruption.h"
#include "detail/hotvSystemMemory.h"
#include "hotvSubcommands.h"

#include <csignal>

int main(int argc, char** argv)
{
  using namespace hotv::app;
  // A write beyond the limit on file sizes then fails like any other, and is cleaned up.
  std::signal(SIGXFSZ, SIG_IGN);
  CleanUpWhenInterrupted();
  hotv::detail::ReleaseMemoryPromptly();
  return Run(argc, argv, GetSubcommands(true));
}
