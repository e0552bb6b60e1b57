#ifndef hotvTestSidecars_h
#define hotvTestSidecars_h

#include "hotvTestFiles.h"
#include "hotvTestImages.h"

#include <nlohmann/json.hpp>

namespace hotv::test
{

/** The side-car that the image gets beside a NIfTI file. */
inline nlohmann::json GetSidecar(const Image* image)
{
  WriteImage(image, "described.nii", true);
  return nlohmann::json::parse(ReadFile("described.json"));
}

} // namespace hotv::test

#endif
