# What the Python package adds to its sources: the library, and the table in NumPy's format.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_compile_options(online PRIVATE "SHELL:-include \"${PROJECT_SOURCE_DIR}/cmake/old_glibc.h\"")
endif()
find_package(Python REQUIRED COMPONENTS Interpreter)
set(packer ${PROJECT_SOURCE_DIR}/tools/python/plunge/tables/files.py)
set(table ${PROJECT_SOURCE_DIR}/inputs/table.nc)
set(additions ${PROJECT_SOURCE_DIR}/inputs/spins.nc ${PROJECT_SOURCE_DIR}/inputs/gravity.nc
              ${PROJECT_SOURCE_DIR}/inputs/fluxes.nc ${PROJECT_SOURCE_DIR}/inputs/plunge_factors.nc)
add_custom_command(OUTPUT table.json table.npy COMMAND Python::Interpreter -c
                   "import runpy, sys; runpy.run_path(sys.argv[1])['pack'](*sys.argv[2:])"
                   ${packer} ${table} table.json ${additions}
                   DEPENDS ${packer} ${table} ${additions} VERBATIM)
add_custom_target(packed_table ALL DEPENDS table.json)
install(FILES $<TARGET_FILE:plunge_waveform> DESTINATION plunge RENAME libplunge_waveform.so)
install(FILES ${PROJECT_BINARY_DIR}/table.json ${PROJECT_BINARY_DIR}/table.npy DESTINATION plunge)
