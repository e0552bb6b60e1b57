#ifndef hotvInstructionSets_h
#define hotvInstructionSets_h

#include <functional>
#include <string>

namespace hotv::detail
{

/** Calls `work(name)` once for each vector instruction set that this processor offers and the build contains, with
 * the kernels held to that set. It affects the whole process: for tests and benchmarks. */
void ForEachInstructionSet(const std::function<void(const std::string&)>& work);

/** Whether this processor takes an AVX2 vector in two halves. */
bool HasNarrowVectorUnits();

} // namespace hotv::detail

#endif
