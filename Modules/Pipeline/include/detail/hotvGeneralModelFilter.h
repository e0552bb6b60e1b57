#ifndef hotvGeneralModelFilter_h
#define hotvGeneralModelFilter_h

#include "detail/hotvGeneralImage.h"
#include "hotvModelImageFilter.h"

namespace hotv::detail
{

using GeneralModelFilter = ModelImageFilter<GeneralImage>;

} // namespace hotv::detail

// Compiled once.
extern template class hotv::ModelImageFilter<hotv::detail::GeneralImage>;

#endif
