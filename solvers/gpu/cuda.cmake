# Makes pbf_cuda_kernels and adds the CUDA back end, if a toolkit is found that works.

# `pbfbench list` repeats the reason.
function(leave_out_cuda)
  string(JOIN "" reason ${ARGV})
  message(WARNING "Building without CUDA: ${reason}")
  set_source_files_properties(cuda_absent.c TARGET_DIRECTORY pbf_solvers
                              PROPERTIES COMPILE_DEFINITIONS "WHY_ABSENT=\"${reason}\"")
endfunction()

# NVIDIA's packages do not put nvcc on the PATH.
find_program(PBF_NVCC nvcc HINTS ${CUDAToolkit_ROOT} ENV CUDAToolkit_ROOT
             PATHS ENV CUDA_PATH ENV CUDA_HOME /usr/local/cuda /opt/cuda PATH_SUFFIXES bin)
mark_as_advanced(PBF_NVCC)
if(PBF_NVCC AND NOT DEFINED ENV{CUDACXX})
  set(ENV{CUDACXX} ${PBF_NVCC})
endif()
if(NOT DEFINED ENV{CUDACXX} AND NOT CMAKE_CUDA_COMPILER)
  return()
endif()
# check_language tries the compiler in a project of its own, which sees only the environment.
if(CMAKE_CUDA_HOST_COMPILER)
  set(ENV{CUDAHOSTCXX} ${CMAKE_CUDA_HOST_COMPILER})
endif()
if(CMAKE_CUDA_FLAGS)
  set(ENV{CUDAFLAGS} ${CMAKE_CUDA_FLAGS})
endif()
include(CheckLanguage)
check_language(CUDA)
if(NOT CMAKE_CUDA_COMPILER)
  leave_out_cuda("nvcc could not compile a test program, so install a version of g++ that it "
                 "supports, and name that with -DCMAKE_CUDA_HOST_COMPILER")
  unset(CMAKE_CUDA_COMPILER CACHE)
  return()
endif()

# nvcc is asked for "all-major" itself, since CMake's list is wrong for toolkits newer than CMake.
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  set(CMAKE_CUDA_ARCHITECTURES all-major CACHE STRING "CUDA architectures")
endif()
set(architecture_flag "")
if(CMAKE_CUDA_ARCHITECTURES MATCHES "^(all|all-major|native)$")
  if(NOT CMAKE_CUDA_FLAGS MATCHES "-arch|-gencode|--gpu-architecture|--generate-code")
    set(architecture_flag -arch=${CMAKE_CUDA_ARCHITECTURES})
  endif()
  set(CMAKE_CUDA_ARCHITECTURES OFF)
endif()
enable_language(CUDA)
find_package(CUDAToolkit 12 QUIET)
if(NOT CUDAToolkit_FOUND)
  leave_out_cuda("nvcc ${CMAKE_CUDA_COMPILER_VERSION} is older than 12, so in a fresh folder, name a "
                 "newer one with -DCMAKE_CUDA_COMPILER")
  return()
endif()

# Flushing denormals spares rsqrt a range check. The host part then needs no C++ library.
set(kernel_flags -ftz=true -Xcompiler=-fno-exceptions,-fno-threadsafe-statics)
set(kernel_guards --Werror=all-warnings -Wno-deprecated-gpu-targets
                  -Xptxas=-warn-double-usage,-warn-spills,-warn-lmem-usage)
add_library(pbf_cuda_object OBJECT cuda_kernels.cu)
target_include_directories(pbf_cuda_object PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(pbf_cuda_object PRIVATE ${kernel_flags} ${architecture_flag})
if(PBF_WERROR)
  target_compile_options(pbf_cuda_object PRIVATE ${kernel_guards})
endif()
set_target_properties(pbf_cuda_object PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# A copy, which CMake does not know to be CUDA. Every program would otherwise be linked by nvcc's
# host compiler, with its OpenMP and sanitizer libraries in place of the C compiler's.
add_custom_command(
  OUTPUT cuda_kernels.o
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_OBJECTS:pbf_cuda_object> cuda_kernels.o
  DEPENDS pbf_cuda_object $<TARGET_OBJECTS:pbf_cuda_object>
  VERBATIM)
add_library(pbf_cuda_kernels STATIC ${CMAKE_CURRENT_BINARY_DIR}/cuda_kernels.o)
set_target_properties(pbf_cuda_kernels PROPERTIES LINKER_LANGUAGE C
                      PBF_FLAGS "${kernel_flags}" PBF_GUARDS "${kernel_guards}"
                      PBF_HOST_COMPILER "${CMAKE_CUDA_HOST_COMPILER}")

string(TOLOWER "${CMAKE_CUDA_RUNTIME_LIBRARY}" runtime)
if(runtime STREQUAL "shared")
  target_link_libraries(pbf_cuda_kernels INTERFACE CUDA::cudart)
elseif(NOT runtime STREQUAL "none")
  target_link_libraries(pbf_cuda_kernels INTERFACE CUDA::cudart_static)
endif()

target_sources(pbf_solvers PRIVATE cuda_backend.c cuda_choice.c)
# OpenCL's headers may have been found in another toolkit, beside that one's CUDA headers.
target_include_directories(pbf_solvers SYSTEM BEFORE PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_link_libraries(pbf_solvers PRIVATE pbf_cuda_kernels)
