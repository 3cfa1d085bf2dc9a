# The language level, optimisation, warnings and sanitizers of every target.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_GNU_SOURCE)

# Without contraction, scalar code gives the same bits under every compiler and CPU.
set(PBF_C_FLAGS -fno-math-errno -ffp-contract=off -Wall -Wextra -Wconversion -Wshadow
                -Wstrict-prototypes -Wmissing-prototypes)
if(PBF_WERROR)
  list(APPEND PBF_C_FLAGS -Werror)
endif()
if(PBF_SANITIZE)
  list(APPEND PBF_C_FLAGS -fsanitize=${PBF_SANITIZE} -fno-sanitize-recover=all
                          -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PBF_SANITIZE})
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:C>:${PBF_C_FLAGS}>")
