include(${CMAKE_CURRENT_LIST_DIR}/pbfbench-targets.cmake)
