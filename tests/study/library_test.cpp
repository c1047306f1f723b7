// The library as a user's program sees it: only installed headers.
#include <atomic>
#include <cmath>

#include "ifsfit/contour/codec.hpp"
#include "ifsfit/ifs/code_file.hpp"
#include "ifsfit/render/draw.hpp"
#include "ifsfit/search/population.hpp"
#include "ifsfit/study/study.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

const Settings kShortBat{{{"run.method", "bat"},
                          {"run.maps", 2},
                          {"run.population", 8},
                          {"run.iterations", 60},
                          {"islands.interval", 5}}};

/// Its steps shrink with the share of the budget that is spent.
class Cooling : public Population {
 public:
  Cooling(IslandContext& island, const Problem& problem)
      : Population(island, problem, Probabilities::kByArea), settings_(problem.settings) {}

  void advance() override {
    if (budget_ == 0) budget_ = settings_.count("run.iterations");
    const double reach = 1 - ++step_ / (budget_ + 1);
    for (Member& member : members()) {
      Genes genes = best().genes;
      for (double& gene : genes) gene += reach * random().normal();
      member = assess(genes);
    }
  }

  void transfer(Archive& archive) override {
    Population::transfer(archive);
    archive(budget_, step_);
  }

 private:
  const Settings& settings_;
  double budget_ = 0, step_ = 0;
};

}  // namespace

TEST_CASE("public functions refuse a code that cannot be drawn") {
  const Mesh mesh = make_mesh(target_of(triangle(16)));
  Code empty = triangle(16), weightless = empty, endless = empty;
  empty.maps.clear();
  for (Map& map : weightless.maps) map.probability = 0;
  endless.maps[0].affine.e = NAN;
  const ScratchFolder folder;
  for (const auto& pair :
       {std::pair{empty, "no maps"}, {weightless, "add up to 0"}, {endless, "not finite"}}) {
    const Code& code = pair.first;
    CHECK_THAT(error_of([&] { draw_attractor(code); }), has(pair.second));
    CHECK_THAT(error_of([&] { draw_overlay(code, mesh); }), has(pair.second));
    CHECK_THAT(error_of([&] { measure(code, mesh); }), has(pair.second));
    CHECK_THAT(error_of([&] { write_code(folder.path() / "x.json", code); }), has(pair.second));
  }
  CHECK_THAT(error_of([&] { measure(triangle(16), Mesh()); }), has("make_mesh"));
  CHECK_THAT(error_of([&] { draw_attractor(triangle(16), {.size = {-4, -4}}); }), has("size"));
}

TEST_CASE("make_target refuses misspelt settings and buffers of the wrong size") {
  Picture picture = draw_attractor(triangle(16));
  const auto cause = [&](const Settings& settings) {
    return error_of([&] { make_target(picture, "", settings); });
  };
  for (const char* name : {"image.treshold", "imgae.threshold", "threshold"})
    CHECK_THAT(cause({{{name, 9}}}), has("the nearest is image.threshold"));
  CHECK_THAT(cause({{{"image.threshold", 999}}}), has("between 0 and 255"));
  CHECK(cause({{{"run.seed", 1}}}) == "no error");
  picture.alpha.resize(3);
  CHECK_THAT(cause({}), has("256 alpha values, but has 3"));
  picture.pixels.pop_back();
  CHECK_THAT(cause({}), has("256 pixels, but has 255"));
}

TEST_CASE("fit heeds the image settings") {
  const Picture picture = draw_attractor(triangle(32));
  Settings cropping = kShortBat;
  cropping.values["image.crop"] = "16x32+0+0";
  const Target whole = make_target(picture, ""), half = make_target(picture, "", cropping);
  REQUIRE(make_mesh(half).active < make_mesh(whole).active);
  CHECK(fit(whole, cropping).metrics.active == make_mesh(half).active);
  CHECK(fit(half, kShortBat).code == fit(whole, cropping).code);
}

TEST_CASE("a cancelled fit resumes from its folder, with the history of an unbroken one") {
  const Target target = target_of(triangle(16));
  const ScratchFolder folder;
  std::int64_t reached = 0;
  FitOptions options{
      .folder = folder.path(),
      .on_progress = [&](const FitProgress& progress) { reached = progress.iteration; },
      .launch = {.cancelled = [&] { return reached >= 20; }}};
  CHECK_FALSE(run_fit(target, kShortBat, options));
  CHECK(reached < 60);
  std::string told;
  options.launch = {.inform = [&](const std::string& message) { told += message; }};
  const Fit resumed = run_fit(target, kShortBat, options).value(), whole = fit(target, kShortBat);
  CHECK_THAT(told, has("Resuming"));
  CHECK(resumed.history.evaluations.size() == 61);
  CHECK(resumed.history.island_fitness == whole.history.island_fitness);
  CHECK(read_code(folder.path() / "code.json") == whole.code);
}

TEST_CASE("a study runs, is cancelled and is joined by function calls") {
  const ScratchFolder folder;
  write_picture(folder.path() / "a.png", draw_attractor(triangle(16)));
  StudyOptions options{
      .file = folder.file("s.toml",
                          "[study]\ntargets = ['a.png']\nseeds = 3\n[run]\nmethod = 'bat'\nmaps = "
                          "2\npopulation = 8\n[islands]\ninterval = 5"),
      .folder = folder.path() / "endless",
      .overrides = {"run.iterations=10000000"},
      .launch = {.cancelled = [] { return true; }}};
  CHECK(run_study(options).ending == StudyEnding::kCancelled);

  options = {options.file, folder.path() / "out", {"run.iterations=60"}};
  const StudyResult result = run_study(options);
  REQUIRE(result.ending == StudyEnding::kComplete);
  REQUIRE(result.cases.at(0).runs.size() == 3);
  const Fit first = read_study_run(options.folder, result.cases[0].runs[0].id);
  CHECK(first.code == fit(read_target(folder.path() / "a.png"), kShortBat).code);
  CHECK(result.cases[0].runs[0].intersection_over_union == first.metrics.intersection_over_union());

  MergeOptions merge{{options.folder, options.folder / "results.h5"}, folder.path() / "all.h5"};
  merge.cancelled = [] { return true; };
  CHECK_FALSE(merge_results(merge));
  CHECK_FALSE(std::filesystem::exists(merge.file));
  merge.cancelled = {};
  CHECK(merge_results(merge)->repeated == 3);
}

TEST_CASE("a C++ method that has read the budget is not extended") {
  register_method({.name = "cooling", .needs_maps = true, .prepare = prepare_plainly<Cooling>});
  const ScratchFolder folder;
  write_picture(folder.path() / "a.png", draw_attractor(triangle(16)));
  const auto file = folder.file(
      "s.toml", "study.targets = ['a.png']\n[run]\nmethod = 'cooling'\nmaps = 2\npopulation = 8");
  std::string told;
  const auto fitness = [&](const char* name, const char* budget, bool extend) {
    const StudyOptions options{
        .file = file,
        .folder = folder.path() / name,
        .overrides = {budget},
        .launch = {.extend = extend, .warn = [&](const std::string& text) { told += text; }}};
    const std::string id = run_study(options).cases.at(0).runs.at(0).id;
    return read_study_run(options.folder, id).history.island_fitness;
  };
  fitness("extended", "run.iterations=4", false);
  CHECK(fitness("extended", "run.iterations=9", true) ==
        fitness("direct", "run.iterations=9", false));
  CHECK_THAT(told, has("cooling reads the budget"));
}

TEST_CASE("the contour codec gives a shape back") {
  const Picture shape =
      picture_of({"........", ".######.", ".######.", ".##.....", ".##.....", "........"});
  const Bytes file = encode_contours({{"corner", shape}}, {.max_error = 0.25}).value();
  const std::vector<DecodedShape> decoded = decode_contours(file).value();
  REQUIRE(decoded.size() == 1);
  CHECK(decoded[0].picture.pixels == shape.pixels);
  CHECK(decode_contours(file, {.scale = 3})->at(0).picture.size == Size{24, 18});
  CHECK_FALSE(encode_contours({{"corner", shape}}, {.cancelled = [] { return true; }}));
  CHECK_THAT(error_of([&] {
               encode_contours({{"corner", shape}}, {.segment = 0});
             }),
             has("segment"));
  CHECK_THAT(error_of([&] { decode_contours(file, {.shapes = {"comer"}}); }), has("corner"));
}

}  // namespace ifsfit::testing
