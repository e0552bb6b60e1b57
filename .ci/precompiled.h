// The headers of other projects that most files include. tidy.py parses them once instead of for every file.
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <sstream>
#include <vector>

#if __has_include(<itkImage.h>)
#include <itkImage.h>
#include <itkImageToImageFilter.h>
#include <itkMetaDataObject.h>
#include <itkVectorImage.h>
#endif

#ifdef HOTV_IS_TEST
#include <gmock/gmock.h>
#endif
