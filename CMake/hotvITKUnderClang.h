// Debian's ITK 5.2 knows only the compiler that built it and stops with "Unsupported compiler" under Clang. Its
// feature table for GCC holds for Clang too, so this header, included first, reads the table under GCC's name.
#if defined(__clang__) && __has_include(<itk_compiler_detection.h>)
#pragma clang system_header
#pragma push_macro("__clang__")
#pragma push_macro("__GNUC__")
#undef __clang__
#undef __GNUC__
#define __GNUC__ 12
#include <itk_compiler_detection.h>
#pragma pop_macro("__GNUC__")
#pragma pop_macro("__clang__")
#endif
