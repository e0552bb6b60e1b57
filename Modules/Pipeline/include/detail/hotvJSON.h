#ifndef hotvJSON_h
#define hotvJSON_h

#include <nlohmann/json.hpp>

#include <string>

namespace hotv::detail
{

using JSON = nlohmann::ordered_json;

/** Discarded if it is not JSON, or nests so deeply that copying it could exhaust the stack. */
inline JSON ParseJSON(const std::string& text)
{
  bool isShallow = true;
  const auto watch = [&](int depth, JSON::parse_event_t, JSON&) { return isShallow = isShallow && depth < 64; };
  JSON json = JSON::parse(text, watch, false);
  return isShallow ? json : JSON(JSON::value_t::discarded);
}

} // namespace hotv::detail

#endif
