#include "render/color_error.hpp"

#include "ifsfit/ifs/code_file.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

Code leaf(int side) {
  Code code = read_code(IFSFIT_SOURCE_DIR "/configs/codes/leaf.json");
  code.canvas = {side, side};
  return code;
}

/// Red, green and blue, each out of the others' reach.
Code three_dots() {
  return {.maps = {{{0, 0, 0, 0, 0.11, 0.11}, 1, {255, 0, 0}},
                   {{0, 0, 0, 0, 0.91, 0.11}, 1, {0, 255, 0}},
                   {{0, 0, 0, 0, 0.11, 0.91}, 1, {0, 0, 255}}},
          .canvas = {16, 16}};
}

double matched_error(const Code& code, const Mesh& mesh) { return measure(code, mesh).color_error; }

double per_map_error(const Code& code, const Mesh& mesh) {
  return measure(code, mesh, 0, {mesh, ColorPairing::kPerMap}).color_error;
}

}  // namespace

TEST_CASE(
    "a true code has no colour error on coarse and fine meshes, also where its copies overlap") {
  for (const Code& code : {fern(300), leaf(300), triangle(300)}) {
    const Target target = target_of(code);
    for (const int cells : {40, 100, 300}) {
      CHECK(matched_error(code, make_mesh(target, cells)) == 0);
    }
  }
}

TEST_CASE("a map that just misses a thin part costs nothing, and more the further it strays") {
  const Mesh mesh = make_mesh(target_of(fern(300)));
  const auto with_stem_moved = [](double pixels) {
    Code code = fern(300);
    code.maps.front().affine = {0, 0, 0, 0.02, 0.469 + pixels / 300, 0.02};  // the bare foot
    return code;
  };
  CHECK(per_map_error(with_stem_moved(-2), mesh) >= 0.25);
  CHECK(matched_error(with_stem_moved(-2), mesh) == 0);
  const double near = matched_error(with_stem_moved(-15), mesh);
  const double far = matched_error(with_stem_moved(-45), mesh);
  CHECK(near > 0);
  CHECK(near < far / 2);
  CHECK(far < 0.25);
}

TEST_CASE("a cluster that no map stands for costs its share") {
  const Mesh mesh = make_mesh(target_of(three_dots()));
  Code code = three_dots();
  code.maps.pop_back();
  CHECK(per_map_error(code, mesh) == 0);
  CHECK(matched_error(code, mesh) == Approx((0 + 1.0 / 3) / 2));
}

TEST_CASE("a map's colour is compared with the cluster where it draws") {
  const Mesh mesh = make_mesh(target_of(three_dots()));
  Code code = three_dots();
  std::swap(code.maps[0].color, code.maps[1].color);
  // Two of three maps, and two of three clusters, are now off by 255 in two of three channels.
  CHECK(matched_error(code, mesh) == Approx(4.0 / 9));
  CHECK(per_map_error(code, mesh) == Approx(4.0 / 9));
}

TEST_CASE("a cluster that the mesh does not show asks for no map") {
  const Target target = make_target(picture_of({"rrr.....", "rrr.....", "rrb.....", "rrr.....",
                                                "........", "........", "........", "........"}),
                                    "", {{{"image.background", "#ffffff"}, {"image.clusters", 2}}});
  const Code red{{{{0, 0, 0, 0, 0.2, 0.8}, 1, {255, 0, 0}}}, {8, 8}};
  CHECK(matched_error(red, make_mesh(target, 2)) == 0);
  CHECK(matched_error(red, make_mesh(target)) > 0.1);
}

}  // namespace ifsfit::testing
