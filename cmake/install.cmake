# `cmake --install` and the Debian package.
include(CMakePackageConfigHelpers)

set(libraries plunge_waveform)
if(TARGET plunge)
  list(APPEND libraries plunge)
  install(TARGETS command)
endif()
install(TARGETS ${libraries} EXPORT plunge)
install(DIRECTORY include/plunge TYPE INCLUDE)
install(DIRECTORY inputs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/plunge)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)
install(FILES README.md CONTRIBUTING.md LICENSE CITATION.cff TYPE DOC)
# The manual links to the public headers, as it does in the source.
install(DIRECTORY include TYPE DOC PATTERN internal EXCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/plunge)
install(EXPORT plunge NAMESPACE plunge:: FILE plunge-config.cmake DESTINATION ${package_folder})
write_basic_package_version_file(plunge-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/plunge-config-version.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(library ${libraries})
  configure_file(cmake/plunge.pc.in ${library}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${library}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The plunge developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
