#include "hotvInkTransform.h"

#include "detail/hotvMessages.h"
#include "hotvCodedPicture.h"
#include "hotvError.h"

#if HOTV_HAS_LCMS
#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>
#endif

namespace hotv::detail
{

InkTransform MakeInkTransform([[maybe_unused]] const std::string& profile)
{
#if HOTV_HAS_LCMS
  using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;
  const Profile inks(cmsOpenProfileFromMem(profile.data(), profile.size()), cmsCloseProfile);
  const Profile screen(cmsCreate_sRGBProfile(), cmsCloseProfile);
  void* transform = inks ? cmsCreateTransform(inks.get(), TYPE_CMYK_16_REV, screen.get(), TYPE_RGB_16,
                                              INTENT_PERCEPTUAL, cmsFLAGS_NOCACHE)
                         : nullptr;
  if (transform == nullptr)
    RefuseDamage("its colour profile does not describe four inks");
  return [own = std::shared_ptr<void>(transform, cmsDeleteTransform)](const std::uint16_t* from, std::uint16_t* to,
                                                                      std::size_t count)
  { cmsDoTransform(own.get(), from, to, count); };
#else
  throw Error(DescribeLeftOut("CMYK with a colour profile", "Little CMS (LCMS)"));
#endif
}

} // namespace hotv::detail
