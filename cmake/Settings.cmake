# Options and compiler flags. None of them reaches a project that includes this one.
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

string(COMPARE EQUAL "${PROJECT_IS_TOP_LEVEL} ${CMAKE_BUILD_TYPE}" "ON Debug" developing)
option(SYMBLOCK_WERROR "Treat warnings as errors" ${developing})
option(SYMBLOCK_INSTALL "Define the install rules and the package" ${PROJECT_IS_TOP_LEVEL})
option(SYMBLOCK_FUZZ "Build the libFuzzer targets of tests/fuzz; needs Clang" OFF)
set(SYMBLOCK_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# The compiler chases pointers, so -O3 would only make it slower to build.
string(REPLACE -O3 -O2 CMAKE_C_FLAGS_RELEASE "${CMAKE_C_FLAGS_RELEASE}")
add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wvla
                    -Wno-missing-field-initializers -Wno-overlength-strings
                    $<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes>)
# In C an enumerator is how an integer constant gets a name.
add_compile_options($<$<C_COMPILER_ID:Clang>:-Wno-enum-float-conversion>)
if(SYMBLOCK_WERROR)
  add_compile_options(-Werror)
endif()
if(SYMBLOCK_SANITIZE)
  add_compile_options(-fsanitize=${SYMBLOCK_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${SYMBLOCK_SANITIZE})
endif()
if(SYMBLOCK_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
