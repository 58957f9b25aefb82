#include "telemesh/cli/command_line.h"

int main(int argc, char** argv) { return telemesh::run_command_line(argc, argv); }
