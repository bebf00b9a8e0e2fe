cmake_minimum_required(VERSION 3.18)
project(plunge VERSION 1.4.0 LANGUAGES C
        DESCRIPTION "Inspiral, plunge and ringdown of a scalar-charged black hole")

option(PLUNGE_WAVEFORM_ONLY "Build only libplunge_waveform" OFF)
include(CMakeDependentOption)
cmake_dependent_option(PLUNGE_NETCDF "Let it read and write files" ON PLUNGE_WAVEFORM_ONLY ON)
option(PLUNGE_MPI "Use MPI if it is found" ON)
option(PLUNGE_TESTS "Build the C tests" OFF)
option(PLUNGE_WERROR "Make warnings errors" OFF)
option(PLUNGE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_VISIBILITY_PRESET hidden) # but for the public headers
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)

# Tables of options and variables leave their last members at zero.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -fno-math-errno
                    $<$<C_COMPILER_ID:GNU>:-fno-semantic-interposition>
                    $<$<BOOL:${PLUNGE_WERROR}>:-Werror>)
add_compile_definitions(_GNU_SOURCE)
if(PLUNGE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
include_directories(include .)

include(cmake/waveform_library.cmake)
if(SKBUILD)
  include(cmake/wheel.cmake)
  return()
endif()
if(NOT PLUNGE_WAVEFORM_ONLY)
  include(cmake/framework.cmake)
  add_subdirectory(tools/benchmark)
endif()
include(cmake/install.cmake)
if(PLUNGE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
