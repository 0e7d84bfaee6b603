# symblock_add_kernel(TARGET FILE.sb [NAME name] [option...])
#
# Generates the file's kernels as C, compiles them into the target, and lets it include "FILE.h",
# or "name.h". The options are those of `symblock emit`, such as --size n=6 --checks off.
# Relative paths start at the current source folder. The code is generated again whenever the .sb
# file, a scheme file or the options change.
function(symblock_add_kernel target file)
  cmake_parse_arguments(PARSE_ARGV 2 kernel "" NAME "")
  cmake_path(ABSOLUTE_PATH file NORMALIZE)
  if(NOT kernel_NAME)
    cmake_path(GET file STEM LAST_ONLY kernel_NAME)
  endif()
  find_library(SYMBLOCK_OPENBLAS_LIBRARY openblas REQUIRED)

  string(MAKE_C_IDENTIFIER "${target}_${kernel_NAME}_kernels" generator)
  if(TARGET ${generator})
    message(FATAL_ERROR "${target} already has ${kernel_NAME}.h; give this file another NAME")
  endif()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.kernels")
  set(stem "${folder}/${kernel_NAME}")
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(OUTPUT "${stem}.c" "${stem}.h"
    COMMAND symblock::cli emit "${file}" -o "${stem}.c" --depfile "${stem}.d"
            ${kernel_UNPARSED_ARGUMENTS}
    DEPENDS "${file}" symblock::cli
    DEPFILE "${stem}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Generating the kernels of ${kernel_NAME}.h"
    VERBATIM)
  # A rule is seen only in its own folder, and the target may be defined in another.
  add_custom_target(${generator} DEPENDS "${stem}.c" "${stem}.h")
  add_dependencies(${target} ${generator})

  target_sources(${target} PRIVATE "${stem}.c")
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${folder}>")
  # Kernels are optimised in a debug build too; the guard needs NaN to behave as in IEEE 754.
  # Their conversions are meant, and nobody could mend a warning in them.
  set_source_files_properties("${stem}.c" TARGET_DIRECTORY ${target} PROPERTIES GENERATED ON
    COMPILE_OPTIONS "-O2;-fno-fast-math;-Wno-conversion"
    SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)

  # Properties, since target_link_libraries would force one of its two signatures on the caller.
  set(libraries "${SYMBLOCK_OPENBLAS_LIBRARY}" pthread m)
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES ${libraries})
  get_target_property(type ${target} TYPE)
  if(type MATCHES "STATIC|OBJECT")
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${libraries})
  endif()
endfunction()
