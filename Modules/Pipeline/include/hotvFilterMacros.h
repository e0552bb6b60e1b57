#ifndef hotvFilterMacros_h
#define hotvFilterMacros_h

#include <itkMacro.h>

/** What ITK asks of every class: no copies, the type aliases, and its name at run time. `Base` is the template of the
 * superclass, and the further arguments are its own. */
#define HOTV_ABSTRACT_FILTER(Name, Base, ...)                                                                          \
  ITK_DISALLOW_COPY_AND_MOVE(Name);                                                                                    \
  using Self = Name;                                                                                                   \
  using Superclass = Base<__VA_ARGS__>;                                                                                \
  using Pointer = itk::SmartPointer<Self>;                                                                             \
  using ConstPointer = itk::SmartPointer<const Self>;                                                                  \
  itkTypeMacro(Name, Base)

/** The same, with New(). */
#define HOTV_FILTER(Name, Base, ...)                                                                                   \
  HOTV_ABSTRACT_FILTER(Name, Base, __VA_ARGS__);                                                                       \
  itkNewMacro(Self)

#endif
