// The bytes of style.css, which the build puts into the program.
#pragma once

#include <stddef.h>

extern const unsigned char page_style[];
extern const size_t page_style_size;
