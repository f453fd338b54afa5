#include "popnetcod/command_line.hpp"

int main(int argc, char** argv) { return popnetcod::run_command_line(argc, argv); }
