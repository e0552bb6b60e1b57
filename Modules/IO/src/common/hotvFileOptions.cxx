#include "hotvFileOptions.h"

#include <array>
#include <ostream>

namespace hotv
{

std::ostream& operator<<(std::ostream& stream, IrregularSlices choice)
{
  return stream << std::array{"Refuse", "Resample", "Keep", "KeepUneven"}.at(static_cast<std::size_t>(choice));
}

std::ostream& operator<<(std::ostream& stream, OutputType choice)
{
  return stream << std::array{"default", "input", "uint8", "int16", "uint16", "float32"}.at(
             static_cast<std::size_t>(choice));
}

std::ostream& operator<<(std::ostream& stream, Sidecars choice)
{
  return stream << std::array{"None", "GradientTable", "All"}.at(static_cast<std::size_t>(choice));
}

} // namespace hotv
