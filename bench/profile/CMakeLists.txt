target_sources(pbf_bench PRIVATE
  inspection.c
  peaks.c
  work.c
)

# A peak is the machine's and not the build's, so its kernels are optimised in every build.
function(add_peak_kernels name lanes chains)
  add_library(pbf_peak_${name} OBJECT peak_kernels.c)
  target_include_directories(pbf_peak_${name} PRIVATE ${PROJECT_BINARY_DIR}/include/bench-layer)
  target_compile_definitions(pbf_peak_${name} PRIVATE KERNELS=${name} LANES=${lanes} CHAINS=${chains})
  target_compile_options(pbf_peak_${name} PRIVATE -O2 -fno-sanitize=all ${ARGN})
  target_sources(pbf_bench PRIVATE $<TARGET_OBJECTS:pbf_peak_${name}>)
endfunction()

add_peak_kernels(scalar 1 12 -fno-tree-vectorize -fno-tree-slp-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  add_peak_kernels(neon 4 24 -ffp-contract=fast)
else()
  add_peak_kernels(portable 4 12 -ffp-contract=fast)
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  add_peak_kernels(avx2 8 12 -ffp-contract=fast -mavx2 -mfma)
  add_peak_kernels(avx512 16 24 -ffp-contract=fast -mavx512f -mfma)
endif()
