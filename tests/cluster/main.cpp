#include "ifsfit/study/ranks.hpp"

#include "test_ranks.hpp"

namespace ifsfit::testing {

int run_tests(int argc, char** argv);

namespace {
Ranks* joined = nullptr;
}

Ranks& world() { return *joined; }

}  // namespace ifsfit::testing

int main(int argc, char** argv) {
  const auto ranks = ifsfit::join_world();
  ifsfit::testing::joined = ranks.get();
  return ifsfit::testing::run_tests(argc, argv);
}
