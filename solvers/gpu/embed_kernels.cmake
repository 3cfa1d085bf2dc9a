# cmake -DROOT=<source root> -DOUTPUT=<file.c> -P embed_kernels.cmake
#
# Joins kernels/entry_points.h and all that it includes into one C array, for OpenCL to compile.
cmake_minimum_required(VERSION 3.21)

function(append_file path)
  if(path IN_LIST seen)
    return()
  endif()
  list(APPEND seen ${path})
  file(READ ${ROOT}/${path} text)
  string(REGEX MATCHALL "#include \"[^\"]+\"" includes "${text}")
  foreach(line IN LISTS includes)
    string(REGEX REPLACE "#include \"(.+)\"" "\\1" included "${line}")
    append_file(${included})
  endforeach()
  string(REGEX REPLACE "#include \"[^\"]+\"|#pragma once" "" text "${text}")
  set(source "${source}#line 1 \"${path}\"\n${text}" PARENT_SCOPE)
  set(seen ${seen} PARENT_SCOPE)
endfunction()

append_file(solvers/gpu/kernels/entry_points.h)
string(HEX "${source}" digits)
string(REGEX REPLACE "(................................)" "\\1\n" digits "${digits}")
string(REGEX REPLACE "([0-9a-f][0-9a-f])" "0x\\1," bytes "${digits}")
file(WRITE ${OUTPUT} "const unsigned char opencl_kernel_source[] = {\n${bytes}0};\n")
