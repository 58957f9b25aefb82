#pragma once

#include "libfreenect2.hpp"
