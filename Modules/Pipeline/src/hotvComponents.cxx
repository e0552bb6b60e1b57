#include "detail/hotvComponents.h"

#include <cmath>
#include <cstring>

namespace hotv::detail
{
namespace
{

// Going through a small block of doubles takes 20 loops instead of one for each of 100 pairs of types.
using Block = std::array<double, 1024>;

template <typename TFunction>
auto WithType(ComponentType type, const TFunction& function)
{
  using enum ComponentType;
  switch (type)
  {
  case UInt8:
    return function(std::type_identity<std::uint8_t>());
  case Int8:
    return function(std::type_identity<std::int8_t>());
  case UInt16:
    return function(std::type_identity<std::uint16_t>());
  case Int16:
    return function(std::type_identity<std::int16_t>());
  case UInt32:
    return function(std::type_identity<std::uint32_t>());
  case Int32:
    return function(std::type_identity<std::int32_t>());
  case UInt64:
    return function(std::type_identity<std::uint64_t>());
  case Int64:
    return function(std::type_identity<std::int64_t>());
  case Float32:
    return function(std::type_identity<float>());
  case Float64:
    break;
  }
  return function(std::type_identity<double>());
}

template <typename T>
T Narrow(double value)
{
  if constexpr (std::is_integral_v<T>)
  {
    using Limits = std::numeric_limits<T>;
    if (value >= static_cast<double>(Limits::max()))
      return Limits::max();
    if (value <= static_cast<double>(Limits::min()))
      return Limits::min();
    return std::isnan(value) ? T() : static_cast<T>(std::round(value));
  }
  else
    return static_cast<T>(value);
}

void Load(ConstValues source, Block& block, std::size_t count)
{
  WithType(source.type,
           [&]<typename T>(std::type_identity<T>)
           {
             const T* values = static_cast<const T*>(source.data);
             for (std::size_t i = 0; i < count; ++i)
               block[i] = static_cast<double>(values[i * source.stride]);
           });
}

void Store(const Block& block, Values target, std::size_t count)
{
  WithType(target.type,
           [&]<typename T>(std::type_identity<T>)
           {
             T* values = static_cast<T*>(target.data);
             for (std::size_t i = 0; i < count; ++i)
               values[i * target.stride] = Narrow<T>(block[i]);
           });
}

} // namespace

std::size_t GetSizeInBytes(ComponentType type)
{
  return WithType(type, []<typename T>(std::type_identity<T>) { return sizeof(T); });
}

void ConvertValues(ConstValues source, Values target, std::size_t count, const Scaling& scaling)
{
  const bool scales = scaling != Scaling();
  if (source.type == target.type && !scales && source.stride == 1 && target.stride == 1)
  {
    std::memmove(target.data, source.data, count * GetSizeInBytes(source.type));
    return;
  }
  Block block;
  for (std::size_t done = 0; done < count; done += block.size())
  {
    const std::size_t length = std::min(block.size(), count - done);
    Load(source.Skip(done), block, length);
    for (std::size_t i = 0; scales && i < length; ++i)
      block[i] = scaling.Apply(block[i]);
    Store(block, target.Skip(done), length);
  }
}

ValueRange MeasureRange(ConstValues values, std::size_t count)
{
  ValueRange range;
  Block block;
  for (std::size_t done = 0; done < count; done += block.size())
  {
    const std::size_t length = std::min(block.size(), count - done);
    Load(values.Skip(done), block, length);
    for (std::size_t i = 0; i < length; ++i)
    {
      if (!std::isfinite(block[i]))
      {
        ++range.nonFinite;
        continue;
      }
      range.Include(block[i]);
      range.allWhole = range.allWhole && block[i] == std::floor(block[i]);
    }
  }
  return range;
}

} // namespace hotv::detail
