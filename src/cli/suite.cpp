#include "truth/suite.hpp"

#include <fmt/format.h>

#include "base/files.hpp"
#include "base/thread_pool.hpp"
#include "cli/command.hpp"
#include "cluster/affinity.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/ifs/code_file.hpp"
#include "truth/true_code.hpp"

namespace ifsfit::cli {
namespace {

int run_suite(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.text("--output"), study = folder / "suite.toml";
  const auto seed = static_cast<std::uint64_t>(arguments.integer("--seed", 0, 0, 1e15));
  const bool overwrite = arguments.has("--overwrite");
  if (folder.empty()) throw InputError("--output must name a folder");
  prepare_folder(folder);
  require_writable(study, overwrite);

  std::vector<SuitePicture> pictures(kSuitePictures);
  SingleRank alone;
  ThreadPool(threads_per_rank(alone, 0)).for_each(pictures.size(), [&](std::size_t index) {
    pictures[index] = suite_picture(static_cast<int>(index), seed);
  });
  const auto file_of = [&](const SuitePicture& one) { return folder / (one.name + ".png"); };
  for (const SuitePicture& one : pictures) {
    require_writable(file_of(one), overwrite);
    require_writable(truth_file_of(file_of(one)), overwrite);
  }
  for (const SuitePicture& one : pictures) {
    write_picture(file_of(one), one.picture);
    write_code(truth_file_of(file_of(one)), one.code);
  }
  write_file(study, suite_study(seed));
  fmt::print("Drew {} pictures with their true codes. The study of them is {}\n", pictures.size(),
             study.string());
  return kDone;
}

}  // namespace

Command suite_command() {
  return {.name = "suite",
          .summary = "Draw the benchmark's pictures, their true codes and a study file",
          .example = "ifsfit suite -o suite && ifsfit study suite/suite.toml -o out/suite",
          .options = {{"-o,--output", "DIR", "the folder for them", true},
                      {"--seed", "S", "draw fresh pictures of the same kinds; 0 is the fixed set"},
                      {"--overwrite", "", "replace the files that are there"}},
          .run = run_suite};
}

}  // namespace ifsfit::cli
