cmake_minimum_required(VERSION 3.22)

file(STRINGS runtime/include/symblock.h version REGEX "^#define SYMBLOCK_VERSION_")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version . version)
project(symblock VERSION ${version} LANGUAGES C
        DESCRIPTION "A compiler for matrix formulas with symbolic block structure")

include(cmake/Settings.cmake)
include(cmake/Dependencies.cmake)
include(cmake/SymblockAddKernel.cmake)

# The three layers. Each links only the one below it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS symbolic/*.c)
add_library(symblock_symbolic STATIC ${sources})
target_include_directories(symblock_symbolic PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(symblock_symbolic PUBLIC PkgConfig::SYMBLOCK_MATHEMATICS Threads::Threads m)

include(cmake/Routines.cmake)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS codegen/*.c)
add_library(symblock_codegen STATIC ${sources} routines.c)
target_include_directories(symblock_codegen SYSTEM PUBLIC ${SYMBLOCK_LLVM_INCLUDE_DIR})
target_link_libraries(symblock_codegen PUBLIC symblock_symbolic ${CMAKE_DL_LIBS})

file(GLOB sources CONFIGURE_DEPENDS runtime/api/*.c)
add_library(symblock_api OBJECT ${sources})
target_include_directories(symblock_api PRIVATE ${PROJECT_SOURCE_DIR} runtime/include)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} runtime/*.c)
list(FILTER sources EXCLUDE REGEX "^runtime/(api|cli|blas)/")
add_library(symblock_runtime STATIC ${sources} $<TARGET_OBJECTS:symblock_api>)
target_include_directories(symblock_runtime PUBLIC runtime/include)
target_link_libraries(symblock_runtime PUBLIC symblock_codegen PkgConfig::SYMBLOCK_OPENBLAS)

# The command. It does not need the shared library, so it can generate parts of that.
file(GLOB sources CONFIGURE_DEPENDS runtime/cli/*.c)
add_executable(symblock_cli ${sources})
add_executable(symblock::cli ALIAS symblock_cli)
set_target_properties(symblock_cli PROPERTIES OUTPUT_NAME symblock EXPORT_NAME cli)
target_link_libraries(symblock_cli PRIVATE symblock_runtime)

# The library: the objects of runtime/api, and what they need of the layers. It is never unloaded,
# as the LLVM that it loads cannot be.
add_library(symblock_shared SHARED $<TARGET_OBJECTS:symblock_api>)
add_library(symblock::symblock ALIAS symblock_shared)
set_target_properties(symblock_shared PROPERTIES OUTPUT_NAME symblock EXPORT_NAME symblock
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_include_directories(symblock_shared PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime/include>)
target_link_libraries(symblock_shared PRIVATE symblock_runtime)
target_link_options(symblock_shared PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map LINKER:-z,nodelete)

add_subdirectory(runtime/blas)

# All that is installed.
add_custom_target(symblock_product)
add_dependencies(symblock_product symblock_cli symblock_shared symblock_blas)

if(SYMBLOCK_INSTALL)
  include(cmake/Install.cmake)
endif()
if(PROJECT_IS_TOP_LEVEL)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
  add_subdirectory(bench)
endif()
