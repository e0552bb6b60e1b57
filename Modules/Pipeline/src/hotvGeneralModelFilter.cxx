#include "detail/hotvGeneralModelFilter.h"

template class hotv::ModelImageFilter<hotv::detail::GeneralImage>;
