#ifndef hotvInterruption_h
#define hotvInterruption_h

namespace hotv::app
{

/** From now on Ctrl-C, a hang-up or a request to terminate removes unfinished outputs before it ends the program. Call
 * it before any other thread starts. */
void CleanUpWhenInterrupted();

} // namespace hotv::app

#endif
