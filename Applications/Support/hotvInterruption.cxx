#include "hotvInterruption.h"

#include "detail/hotvStagedOutput.h"

#include <csignal>
#include <thread>

namespace hotv::app
{

void CleanUpWhenInterrupted()
{
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP})
  {
    // What the caller has chosen to ignore, as nohup does, stays ignored.
    struct sigaction action = {};
    if (sigaction(number, nullptr, &action) == 0 && action.sa_handler != SIG_IGN)
      sigaddset(&signals, number);
  }

  // A handler could not remove folders safely, so the signals are blocked everywhere and one thread waits for them.
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread(
      [signals]
      {
        int number = 0;
        while (sigwait(&signals, &number) != 0)
        {
        }
        detail::AbandonOutputs();
        pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
        std::raise(number);
      })
      .detach();
}

} // namespace hotv::app
