#include "hotvImageIOFactory.h"

#include "common/hotvFileFormats.h"
#include "detail/hotvFileErrors.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvSliceSink.h"
#include "detail/hotvTensorFrames.h"
#include "hotvITKPixels.h"

#include <itkObjectFactoryBase.h>
#include <itkVersion.h>

namespace hotv
{

namespace
{

class HOTVImageIO final : public itk::ImageIOBase
{
public:
  using Self = HOTVImageIO;
  using Superclass = itk::ImageIOBase;
  using Pointer = itk::SmartPointer<Self>;
  itkFactorylessNewMacro(Self);
  itkTypeMacro(HOTVImageIO, ImageIOBase);

  bool SupportsDimension(unsigned long dimension) override { return dimension >= 2 && dimension <= 4; }

  bool CanReadFile(const char* name) override
  {
    try
    {
      return detail::IsDICOM(name) || detail::FindFormat(name).has_value();
    }
    catch (const std::exception&)
    {
      return false;
    }
  }

  void ReadImageInformation() override
  {
    detail::WithFileErrors(m_FileName, [&] { m_Source = detail::TurnToPhysical(detail::OpenSource(m_FileName, {})); });
    Warn(m_Source->GetWarnings());
    const detail::ImageHeader& header = m_Source->GetHeader();
    const unsigned dimension = header.geometry.size[3] > 1 ? 4 : 3;
    const detail::Geometry geometry = header.geometry.Project(dimension);
    SetNumberOfDimensions(dimension);
    for (unsigned axis = 0; axis < dimension; ++axis)
    {
      SetDimensions(axis, geometry.size[axis]);
      SetSpacing(axis, geometry.spacing[axis]);
      SetOrigin(axis, geometry.origin[axis]);
      SetDirection(axis, std::vector(geometry.axes[axis].begin(), geometry.axes[axis].begin() + dimension));
    }
    const bool fitsSingle =
        header.pixel.type == detail::ComponentType::Float32 || detail::GetSizeInBytes(header.pixel.type) < 4;
    SetComponentType(fitsSingle ? itk::IOComponentEnum::FLOAT : itk::IOComponentEnum::DOUBLE);
    SetPixelType(detail::GetITKPixel(header.pixel));
    SetNumberOfComponents(header.pixel.components);
    SetMetaDataDictionary(detail::ToDictionary(header));
  }

  /** An image type with too few axes would get a part of the file without a word. */
  itk::ImageIORegion GenerateStreamableReadRegionFromRequestedRegion(const itk::ImageIORegion& requested) const override
  {
    for (unsigned axis = requested.GetImageDimension(); axis < GetNumberOfDimensions(); ++axis)
      if (GetDimensions(axis) > 1)
        itkExceptionMacro(<< m_FileName << ": has " << GetNumberOfDimensions() << " axes, and the image type has "
                          << requested.GetImageDimension());
    return Superclass::GenerateStreamableReadRegionFromRequestedRegion(requested);
  }

  void Read(void* buffer) override
  {
    if (!m_Source)
      ReadImageInformation();
    detail::WithFileErrors(m_FileName,
                           [&]
                           {
                             m_Source->Read(0, m_Source->GetHeader().geometry.GetNumberOfSlices(),
                                            {buffer, detail::ReadPixelFormat(*this, m_FileName).type});
                           });
  }

  bool CanWriteFile(const char* name) override
  {
    return std::string_view(name).ends_with('/') || detail::FindFormat(name).has_value();
  }

  void WriteImageInformation() override {} // the header is written with the values

  void Write(const void* buffer) override
  {
    detail::WithFileErrors(m_FileName,
                           [&]
                           {
                             const detail::PixelFormat pixel = detail::ReadPixelFormat(*this, m_FileName);
                             const detail::ImageHeader header =
                                 detail::ToHeader(detail::ReadGeometry(*this, m_FileName), GetNumberOfDimensions(),
                                                  pixel, GetMetaDataDictionary());
                             const auto sink = detail::CreateSink(m_FileName, header, true);
                             sink->Write({buffer, pixel.type}, header.geometry.GetNumberOfSlices());
                             sink->Commit();
                             Warn(sink->GetWarnings());
                           });
  }

private:
  HOTVImageIO() = default;

  void Warn(const std::vector<std::string>& warnings) const
  {
    for (const std::string& warning : warnings)
      itkWarningMacro(<< warning);
  }

  std::unique_ptr<detail::SliceSource> m_Source;
};

class HOTVImageIOFactory final : public itk::ObjectFactoryBase
{
public:
  using Self = HOTVImageIOFactory;
  using Superclass = itk::ObjectFactoryBase;
  using Pointer = itk::SmartPointer<Self>;
  itkFactorylessNewMacro(Self);
  itkTypeMacro(HOTVImageIOFactory, ObjectFactoryBase);

  const char* GetITKSourceVersion() const override { return ITK_SOURCE_VERSION; }
  const char* GetDescription() const override { return "The formats of HOTV"; }

private:
  HOTVImageIOFactory()
  {
    RegisterOverride("itkImageIOBase", "HOTVImageIO", "The formats of HOTV", true,
                     itk::CreateObjectFunction<HOTVImageIO>::New());
  }
};

} // namespace

void RegisterImageIOFactory(Precedence precedence)
{
  UnregisterImageIOFactory();
  using Position = itk::ObjectFactoryEnums::InsertionPosition;
  itk::ObjectFactoryBase::RegisterFactory(HOTVImageIOFactory::New(), precedence == Precedence::BeforeITK
                                                                         ? Position::INSERT_AT_FRONT
                                                                         : Position::INSERT_AT_BACK);
}

void UnregisterImageIOFactory()
{
  for (itk::ObjectFactoryBase* factory : itk::ObjectFactoryBase::GetRegisteredFactories())
    if (dynamic_cast<HOTVImageIOFactory*>(factory) != nullptr)
      itk::ObjectFactoryBase::UnRegisterFactory(factory);
}

} // namespace hotv
