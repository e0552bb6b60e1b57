#ifndef hotvVersion_h
#define hotvVersion_h

namespace hotv
{

/** The release, as "major.minor.patch". */
const char* GetVersion();

} // namespace hotv

#endif
