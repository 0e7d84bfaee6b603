# The installed tree, which holds no absolute path and so can be moved, and its Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS symblock_shared symblock_blas symblock_cli EXPORT symblockTargets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES runtime/include/symblock.h TYPE INCLUDE)
install(FILES docs/symblock.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
set(manual ${CMAKE_INSTALL_DATAROOTDIR}/doc/symblock)
install(FILES LICENSE DESTINATION ${manual} RENAME copyright)
install(DIRECTORY docs/ DESTINATION ${manual} PATTERN symblock.1 EXCLUDE)
install(DIRECTORY examples DESTINATION ${manual})

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/symblock)
write_basic_package_version_file(symblockConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT symblockTargets NAMESPACE symblock:: DESTINATION ${package})
install(FILES cmake/symblockConfig.cmake cmake/SymblockAddKernel.cmake
              ${PROJECT_BINARY_DIR}/symblockConfigVersion.cmake DESTINATION ${package})

cmake_path(RELATIVE_PATH CMAKE_INSTALL_PREFIX BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
           OUTPUT_VARIABLE prefix_from_pkgconfig)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX}
           OUTPUT_VARIABLE include_from_prefix)
configure_file(cmake/symblock.pc.in symblock.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/symblock.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The symblock authors")
  set(CPACK_PACKAGE_DESCRIPTION "symblock turns a formula into C, LLVM IR or machine code that is
right for all sizes, at build time or at run time.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # dpkg-shlibdeps sees neither what is loaded at run time nor what emitted code links with.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libllvm19, libopenblas-dev")
  include(CPack)
endif()
