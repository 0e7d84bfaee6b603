# The kernels of gemm.sb in both types, with the code that calls them. Further arguments are options
# of `symblock emit`.
function(add_gemm_objects name)
  add_library(${name} OBJECT gemm.c)
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR} ../include)
  foreach(type f64 f32)
    symblock_add_kernel(${name} gemm.sb NAME gemm_${type} --prefix ${type}_ --type ${type}
                        --layout col ${ARGN})
  endforeach()
endfunction()

function(add_drop_in name objects)
  add_library(${name} SHARED ${ARGN} drop_in.c ../verbose.c)
  target_link_libraries(${name} PRIVATE ${objects} ${CMAKE_DL_LIBS})
  set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  set_target_properties(${name} PROPERTIES LINK_DEPENDS ${exports})
  target_link_options(${name} PRIVATE LINKER:--version-script=${exports} LINKER:-z,nodelete)
endfunction()

if(SYMBLOCK_SANITIZE)
  # Such a build checks the code around the kernels. One vector target, uninstrumented, will do.
  add_gemm_objects(symblock_gemm --target avx2)
  get_target_property(sources symblock_gemm SOURCES)
  list(FILTER sources INCLUDE REGEX "gemm_f..\\.c$")
  set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=all)
else()
  add_gemm_objects(symblock_gemm)
endif()
target_sources(symblock_shared PRIVATE library.c)
target_link_libraries(symblock_shared PRIVATE symblock_gemm)

add_drop_in(symblock_blas symblock_gemm)
add_library(symblock::blas ALIAS symblock_blas)
set_target_properties(symblock_blas PROPERTIES EXPORT_NAME blas
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# For Netlib's testers, whose matrices are tiny and whose error bound is entry-wise: a variant that
# gives every product to generated classical code.
if(PROJECT_IS_TOP_LEVEL)
  add_gemm_objects(symblock_gemm_classical --scheme classical --leaf generated)
  set_target_properties(symblock_gemm_classical PROPERTIES EXCLUDE_FROM_ALL ON
                        EXPORT_COMPILE_COMMANDS OFF)
  add_drop_in(symblock_blas_classical symblock_gemm_classical EXCLUDE_FROM_ALL)
  target_compile_definitions(symblock_blas_classical PRIVATE OFFER_EVERY_PRODUCT)
endif()
