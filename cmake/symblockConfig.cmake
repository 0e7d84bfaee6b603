# For find_package(symblock): the targets symblock::symblock, symblock::blas and symblock::cli, and
# the function symblock_add_kernel.
if(CMAKE_VERSION VERSION_LESS 3.22)
  set(symblock_FOUND FALSE)
  set(symblock_NOT_FOUND_MESSAGE "symblock needs CMake 3.22 or later")
  return()
endif()

# Kernels are C, also in a project that has none of its own.
if(NOT CMAKE_C_COMPILER_LOADED)
  enable_language(C)
endif()

cmake_policy(PUSH)
cmake_policy(VERSION 3.22)
include("${CMAKE_CURRENT_LIST_DIR}/symblockTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/SymblockAddKernel.cmake")
cmake_policy(POP)
