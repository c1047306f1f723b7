#include "ifsfit/program.hpp"

int main(int argc, char** argv) { return ifsfit::run_program(argc, argv); }
