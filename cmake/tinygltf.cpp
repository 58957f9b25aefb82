// Debian's Draco exports an older tinygltf with other layouts. Against the shared tinygltf, the
// order of linking would decide which of the two parses a file, so the program has its own.
#include <fstream>

#define TINYGLTF_IMPLEMENTATION
#include <tiny_gltf.h>
