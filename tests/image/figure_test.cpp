#include <set>

#include "ifs/formats/code_text.hpp"
#include "ifs/framing.hpp"
#include "ifsfit/render/draw.hpp"
#include "ifsfit/render/metrics.hpp"
#include "image/formats/formats.hpp"
#include "image/plane.hpp"
#include "render/placement.hpp"
#include "search/starting_code.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

Picture noise_picture(Random& random) {
  Picture picture = Picture::filled({1 + random.below(20), 1 + random.below(20)}, kBlack);
  const auto byte = [&] { return static_cast<std::uint8_t>(random.below(256)); };
  for (Color& pixel : picture.pixels) pixel = {byte(), byte(), byte()};
  return picture;
}

/// The pixels whose label disagrees with `drawn`, whose background is white.
int misread(const Target& target, const Picture& drawn) {
  int count = 0;
  for (std::size_t at = 0; at < drawn.pixels.size(); ++at) {
    count += (target.labels[at] != 0) != (drawn.pixels[at] != kWhite);
  }
  return count;
}

Code carpet(int side) {
  Code code{.canvas = {side, side}};
  for (const int cell : {0, 1, 2, 3, 5, 6, 7, 8}) {
    const int column = cell % 3, row = cell / 3;
    code.maps.push_back({{1.0 / 3, 0, 0, 1.0 / 3, column / 3.0, row / 3.0}, 1, kBlack});
  }
  return code;
}

}  // namespace

TEST_CASE("lossless formats keep every pixel, and no shorter file passes") {
  Random random(1);
  for (const auto encode : {encode_bmp, encode_png, encode_ppm, encode_tiff, encode_webp}) {
    for (int trial = 0; trial < 5; ++trial) {
      const Picture picture = noise_picture(random);
      const std::string bytes = encode(picture);
      CHECK(decode_picture(bytes).size == picture.size);
      CHECK(decode_picture(bytes).pixels == picture.pixels);
      const std::size_t kept = random.below(static_cast<int>(bytes.size()) - 16);
      CHECK_THROWS_AS(decode_picture(bytes.substr(0, kept)), InputError);
    }
  }
  const std::string jpeg = encode_jpeg(noise_picture(random));
  CHECK_THROWS_AS(decode_picture(jpeg.substr(0, jpeg.size() - 5)), InputError);
}

TEST_CASE("plain PNM files are read, with their comments") {
  const auto expected = picture_of({"#..", ".##"}).pixels;
  CHECK(decode_picture("P1 # bits\n3 2\n100\n0 1 1").pixels == expected);
  CHECK(decode_picture("P2\n3 2\n# grey\n9\n0 9 9 9 0 0\n").pixels == expected);
  CHECK(decode_picture("P3 1 1 1000 1000 0 200").pixels[0] == Color{255, 0, 51});
  CHECK_THAT(error_of([] { decode_picture("P2 1 1 9 10"); }), has("over its largest"));
}

TEST_CASE("blobs are those of a flood fill") {
  Random random(2);
  for (int trial = 0; trial < 10; ++trial) {
    Plane plane = Plane::filled({25, 20}, 0);
    for (std::uint8_t& value : plane.values) value = random.chance(0.35);
    std::multiset<std::int64_t> found, flooded;
    for (const Blob& blob : find_blobs(plane).all) found.insert(blob.pixels);
    const std::function<int(int, int)> flood = [&](int x, int y) {
      if (!plane.or_zero(x, y)) return 0;
      plane(x, y) = 0;
      int count = 1;
      for_each_pixel({x - 1, y - 1, x + 2, y + 2}, [&](int i, int j) { count += flood(i, j); });
      return count;
    };
    for_each_pixel(Box::of(plane.size), [&](int x, int y) { flooded.insert(flood(x, y)); });
    flooded.erase(0);
    CHECK(found == flooded);
  }
}

TEST_CASE("an attractor's straight edges, stems and dust are never clutter") {
  const auto own = [](const char* rows) { return framed(parse_code(rows, ".ifs")); };
  const Code square = own(".5 0 0 .5 0 0\n.5 0 0 .5 1 0\n.5 0 0 .5 0 1\n.5 0 0 .5 1 1");
  const Code dust = own(".25 0 0 .25 0 0\n.25 0 0 .25 1 0\n.25 0 0 .25 0 1\n.25 0 0 .25 1 1");
  const Code rules = own(".5 0 0 .25 0 0\n.5 0 0 .25 1 0\n.5 0 0 .25 0 1\n.5 0 0 .25 1 1");
  const Code line = own(".5 0 0 .5 0 0\n.5 0 0 .5 1 0");
  const Code crosses =
      own(".5 0 0 0 -.5 0 1\n.5 0 0 0 .5 0 1\n0 0 0 .5 0 -.5 1\n0 0 0 .5 0 .5 1\n"
          ".3 0 0 .3 .5 .5 1\n.3 0 0 .3 -.5 .5 1\n.3 0 0 .3 .5 -.5 1\n.3 0 0 .3 -.5 -.5 1");
  const Code code =
      GENERATE_COPY(fern(300), triangle(256), carpet(243), framed({.maps = carpet(1).maps}), square,
                    dust, rules, line, crosses);
  const Picture drawn = draw_attractor(code, {.size = {243, 243}});
  const Target target = make_target(drawn, "");
  CHECK(misread(target, drawn) == 0);
  CHECK(target.hidden.empty());
}

TEST_CASE("a faint figure, a pale map and noisy paper give the same mask") {
  Code code = fern(200);
  const Picture drawn = draw_attractor(code);
  code.maps[2].color = {255, 255, 215};
  CHECK(misread(make_target(draw_attractor(code), ""), drawn) == 0);
  for (Map& map : code.maps) map.color = {245, 245, 245};
  CHECK(misread(make_target(draw_attractor(code), ""), drawn) == 0);

  Random random(3);
  Picture paper = drawn;
  for (Color& pixel : paper.pixels) {
    const auto grey = static_cast<std::uint8_t>((pixel == kWhite ? 190 : 60) + random.below(30));
    pixel = {grey, grey, grey};
  }
  CHECK(misread(make_target(paper, ""), drawn) == 0);
}

TEST_CASE("a crop or a mask keeps the coordinates, hides what it cuts, and changes the id") {
  using Flags = std::vector<std::uint8_t>;
  const Picture picture = picture_of({".....", ".#.#.", "....."});
  const Target cropped = make_target(picture, "", {{{"image.crop", "3x3+0+0"}}});
  CHECK(cropped.labels == Flags{0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0});
  CHECK(cropped.hidden == Flags{0, 0, 0, 1, 1, 0, 0, 0, 1, 1, 0, 0, 0, 1, 1});
  CHECK_THAT(error_of([&] {
               make_target(picture, "", {{{"image.crop", "3x3+3+0"}}});
             }),
             has("outside the picture"));
  CHECK_THAT(error_of([&] {
               make_target(picture, "", {{{"image.crop", "3x3"}}});
             }),
             has("must look like"));

  const ScratchFolder folder;
  const auto masked = [&](const std::vector<std::string>& rows) {
    write_picture(folder.path() / "mask.png", picture_of(rows));
    return make_target(picture, "", {{{"image.mask", (folder.path() / "mask.png").string()}}});
  };
  const Target half = masked({".....", ".#...", "....."});
  CHECK(half.labels == cropped.labels);
  CHECK(half.hidden == Flags{0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0});
  CHECK(half.id != cropped.id);
  CHECK(masked({".....", ".#.#.", "....."}).id == make_target(picture, "").id);
  CHECK_THAT(error_of([&] { masked({"#."}); }), has("has 2x1 pixels"));
}

TEST_CASE("a frame must begin at an edge, which the dark side of a density does not") {
  // A dark strip with a figure on it, beside a brighter part that sets in over so many pixels.
  const auto is_framed = [](int fade, const std::string& frames) {
    Picture picture = Picture::filled({160, 120}, kBlack);
    for_each_pixel(Box::of(picture.size), [&](int x, int y) {
      const int bright =
          Box{20, 40, 40, 60}.holds(x, y) ? 250 : std::clamp((x - 70) * 80 / fade, 0, 80);
      const auto grey = static_cast<std::uint8_t>(bright);
      picture.pixels[y * 160 + x] = {grey, grey, grey};
    });
    return !make_target(picture, "", {{{"image.frames", frames}}}).hidden.empty();
  };
  CHECK(is_framed(1, "distinct"));
  CHECK(!is_framed(40, "distinct"));
  CHECK(is_framed(40, "any"));
}

TEST_CASE("a doubtful mask gets a warning") {
  const auto warnings = [](const Picture& picture, const Settings& settings = {}) {
    std::string all;
    for (const std::string& warning : make_target(picture, "", settings).warnings) all += warning;
    return all;
  };
  const Picture drawn = draw_attractor(fern(200));
  CHECK(warnings(drawn).empty());
  CHECK_THAT(warnings(drawn, {{{"image.background", "#ff00ff"}}}), has("covers 100%"));
  CHECK_THAT(warnings(drawn, {{{"image.crop", "200x100+0+0"}}}), has("cut off"));
  CHECK_THAT(warnings(draw_attractor(fern(200), {.points = 300})), has("single dots"));
}

TEST_CASE("a code in its own coordinates is laid on the figure, even a stretched and flipped one") {
  const Code truth = moved(fern(200), {0.9, 0, 0, -0.6, 0.05, 0.8});
  const Target target = target_of(truth);
  const Code placed = placed_on(target, moved({.maps = fern().maps}, {11, 0, 0, 11, -4, 0}));
  CHECK(measure(placed, make_mesh(target)).intersection_over_union() > 0.85);
}

TEST_CASE("the code to start from is part of the settings, and reaches each island") {
  struct Recorder : Method {
    void advance() override {}
    const Candidate& best() const override { return taken; }
    void immigrate(const std::vector<Candidate>& migrants) override { taken = migrants.at(0); }
    void transfer(Archive&) override {}
    Candidate taken;
  };
  const ScratchFolder folder;
  const auto from_file = [&](const char* name, const char* rows) {
    return settings_of({"run.init=" + folder.file(name, rows).string()});
  };
  const Settings settings = from_file("a.ifs", ".5 0 0 .5 0 0\n.5 0 0 .5 8 0\n.5 0 0 .5 0 8");
  CHECK(settings == from_file("b.csv", ".5,0,0,.5,0,0\n.5,0,0,.5,8,0\n.5,0,0,.5,0,8"));
  CHECK(settings != from_file("a.ifs", ".5 0 0 .5 0 0\n.5 0 0 .5 9 0\n.5 0 0 .5 0 8"));
  CHECK(settings == settings_of({"run.init=" + settings.text("run.init")}));

  const Target target = target_of(triangle(64));
  const Mesh mesh = make_mesh(target);
  const Search search{
      [&](const Code& code) { return 1 - measure(code, mesh).intersection_over_union(); },
      [](IslandContext&) { return std::make_unique<Recorder>(); }};
  IslandContext island;
  const auto method = with_starting_code(search, {target, mesh, settings}).start(island);
  CHECK(method->best().code.canvas == Size{64, 64});
  CHECK(method->best().fitness == search.objective(method->best().code));
  CHECK(method->best().fitness < 0.5);
}

TEST_CASE("the metrics of any code against any picture obey their identities") {
  Random random(4);
  const Mesh mesh = make_mesh(target_of(fern(60)));
  for (int trial = 0; trial < 20; ++trial) {
    Code code = fern(60);
    for (Map& map : code.maps) map.affine.e += 0.05 * random.normal();
    const Metrics metrics = measure(code, mesh);
    const double iou = metrics.intersection_over_union();
    const double found = metrics.intersection_over_input() * static_cast<double>(mesh.active);
    CHECK(found / iou - found == Approx(metrics.mismatches()));
    CHECK(iou <= metrics.intersection_over_input());
    CHECK(metrics.hamming() * 3600 == Approx(metrics.mismatches()));
  }
}

}  // namespace ifsfit::testing
