set(pocl_settings POCL_CACHE_DIR=${CMAKE_CURRENT_BINARY_DIR}/pocl-cache)

if(TARGET pbf_opencl_kernels)
  pbf_add_test(opencl checks.c)
  set_tests_properties(gpu.opencl PROPERTIES LABELS release-only ENVIRONMENT "${pocl_settings}")
endif()

if(TARGET pbf_cuda_kernels)
  pbf_add_test(cuda_device checks.c)
endif()
