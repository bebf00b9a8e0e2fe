# libplunge_waveform: waveforms without SUNDIALS or GSL. Only its files need NetCDF.

function(plunge_shared_library name)
  add_library(${name} SHARED)
  target_link_libraries(${name} PRIVATE ${ARGN})
  target_include_directories(${name} INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_target_properties(${name} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1
                                           INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

# The sources of whole folders.
function(plunge_sources variable)
  list(TRANSFORM ARGN APPEND /*.c)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

plunge_sources(sources core/common core/numerics/interpolation core/framework/store core/physics/hole
               core/physics/curves core/physics/forced_orbit core/waveform/* core/waveform/models/*)
set(model_loader ${PROJECT_SOURCE_DIR}/core/waveform/engine/model_load.c)
list(REMOVE_ITEM sources ${model_loader})
add_library(online OBJECT ${sources})
target_link_libraries(online PUBLIC m)
target_compile_definitions(online PRIVATE PLUNGE_VERSION="${PROJECT_VERSION}")
plunge_shared_library(plunge_waveform online)
if(NOT PLUNGE_NETCDF)
  return()
endif()

find_package(Threads REQUIRED)
find_path(NETCDF_INCLUDE_DIR netcdf.h)
find_library(NETCDF_LIBRARY netcdf)
if(NOT NETCDF_INCLUDE_DIR OR NOT NETCDF_LIBRARY)
  message(FATAL_ERROR "NetCDF-4 was not found. Install it (Debian: libnetcdf-dev; conda: libnetcdf), "
                      "or add its prefix to CMAKE_PREFIX_PATH.")
endif()
include_directories(SYSTEM ${NETCDF_INCLUDE_DIR})
plunge_sources(sources core/framework/files)
target_sources(online PRIVATE ${sources} ${model_loader})
target_link_libraries(online PUBLIC ${NETCDF_LIBRARY} Threads::Threads ${CMAKE_DL_LIBS})
file(RELATIVE_PATH table_from_library ${CMAKE_INSTALL_FULL_LIBDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/plunge/table.nc)
target_compile_definitions(online PRIVATE PLUNGE_TABLE_FROM_LIBRARY="${table_from_library}")

# In the build tree the table lies beside the library.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/inputs/table.nc ${PROJECT_BINARY_DIR}/table.nc SYMBOLIC)
