cmake_minimum_required(VERSION 3.20)
project(symblock VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A compiler for matrix formulas with symbolic block structure")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(SYMBLOCK_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wvla
                    -Wno-missing-field-initializers -Wno-overlength-strings -Werror
                    $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes>)
if(SYMBLOCK_SANITIZE)
  add_compile_options(-fsanitize=${SYMBLOCK_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${SYMBLOCK_SANITIZE})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
pkg_check_modules(MATHEMATICS REQUIRED IMPORTED_TARGET isl gmp jansson)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
find_path(LLVM_INCLUDE_DIR llvm-c/LLJIT.h HINTS /usr/lib/llvm-19/include REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS symbolic/*.c)
add_library(symblock_symbolic STATIC ${sources})
target_include_directories(symblock_symbolic PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(symblock_symbolic PUBLIC PkgConfig::MATHEMATICS Threads::Threads m)

file(GLOB_RECURSE routines CONFIGURE_DEPENDS codegen/*.kir)
add_custom_command(OUTPUT routines.c DEPENDS ${routines} cmake/EmbedRoutines.cmake
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}/codegen -DOUTPUT=routines.c
          -P ${PROJECT_SOURCE_DIR}/cmake/EmbedRoutines.cmake)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS codegen/*.c)
add_library(symblock_codegen STATIC ${sources} routines.c)
target_include_directories(symblock_codegen SYSTEM PUBLIC ${LLVM_INCLUDE_DIR})
target_link_libraries(symblock_codegen PUBLIC symblock_symbolic ${CMAKE_DL_LIBS})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS runtime/*.c)
list(FILTER sources EXCLUDE REGEX "/runtime/(cli|blas)/")
add_library(symblock_runtime STATIC ${sources})
target_include_directories(symblock_runtime PUBLIC runtime/include)
target_link_libraries(symblock_runtime PUBLIC symblock_codegen PkgConfig::OPENBLAS)

file(GLOB sources CONFIGURE_DEPENDS runtime/cli/*.c)
add_executable(symblock_cli ${sources})
set_target_properties(symblock_cli PROPERTIES OUTPUT_NAME symblock)
target_link_libraries(symblock_cli PRIVATE symblock_runtime)

enable_testing()
add_subdirectory(tests)
