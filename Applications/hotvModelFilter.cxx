#include "hotvImage.h"
#include "hotvModelImageFilter.h"

template class hotv::ModelImageFilter<hotv::app::Image>;
