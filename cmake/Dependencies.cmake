# What the product is built against. Of LLVM only the headers count: it is loaded on first use.
find_package(Threads REQUIRED)
find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(SYMBLOCK_MATHEMATICS IMPORTED_TARGET isl gmp jansson)
  pkg_check_modules(SYMBLOCK_OPENBLAS IMPORTED_TARGET openblas)
endif()
find_path(SYMBLOCK_LLVM_INCLUDE_DIR llvm-c/LLJIT.h
          HINTS /usr/lib/llvm-19/include /usr/lib64/llvm19/include /usr/lib/llvm19/include)

if(NOT (SYMBLOCK_MATHEMATICS_FOUND AND SYMBLOCK_OPENBLAS_FOUND AND SYMBLOCK_LLVM_INCLUDE_DIR))
  message(FATAL_ERROR "symblock needs pkg-config and the development files of isl, GMP, Jansson, "
          "OpenBLAS and LLVM 19. On Debian this installs them:\n"
          "  sh ${CMAKE_CURRENT_LIST_DIR}/packages.sh build")
endif()
