#include <cmath>

#include "base/text.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifs/formats/fractint.hpp"
#include "ifs/formats/table.hpp"
#include "ifs/framing.hpp"
#include "ifsfit/ifs/code_file.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {
namespace {

const Code kTwoMaps{.maps = {{{0.5, -0.25, 0.125, 0.5, 1, 2}, 0.75, kBlack},
                             {{0.25, 0, 0, 0.5, -3, 0}, 0.25, kBlack}}};

Code random_code(Random& random) {
  Code code{.canvas = {1 + random.below(999), 1 + random.below(999)}, .background = {7, 8, 9}};
  const auto small = [&] { return 0.8 * random.uniform() - 0.4; };
  for (int maps = 1 + random.below(14); maps > 0; --maps) {
    code.maps.push_back({{small(), small(), small(), small(), random.normal(), random.normal()},
                         0,
                         {static_cast<std::uint8_t>(random.below(256)), 1, 2}});
  }
  weigh_by_area(code);
  return code;
}

Code parse_code(const std::string& text, const char* extension, const char* entry = "") {
  return parse_code_bytes(text, extension, entry).code;
}

std::string cause(const std::string& text, const char* extension, const char* entry = "") {
  return error_of([&] { parse_code(text, extension, entry); });
}

}  // namespace

TEST_CASE("every spelling of a Fractint entry gives the same code") {
  const std::string text = GENERATE(
      "two {\n.5 -.25 .125 .5 1 2 .75\n.25 0 0 .5 -3 0 .25\n}",
      "; a { in a comment\nTWO\n{ ; }\n.5,-.25, .125\t.5 +1 2e0 .75 ; 9\n.25 0 0 .5 -3 0 .25}",
      "two{\u00a0.5\u00a0-.25 .125 .5 1 2 .75 .25 0 0 .5 -3 0 .25}",
      "two {\n.5 -.25 .125 .5\n1 2 .75\n.25 0 0 .5\n-3 0\n.25\n}",
      "two {\n.5 -.25 .125 .5 1\n2 .75 .25 0 0\n.5 -3 0 .25\n}",
      "two {\n0,5 -0,25 0,125 0,5 1 2 0,75\n0,25 0 0 0,5 -3 0 0,25\n}",
      "comment { words }\ncube (3D) {\n1 2 3\n}\nTwo {\r\n.5 -.25 .125 .5 1 2 .75\r\n"
      ".25 0 0 .5 -3 0 .25\r\n}\r\n\x1a junk {",
      "bad { 1 2 x\ntwo {\n.5 -.25 .125 .5 1 2 .75\n.25 0 0 .5 -3 0 .25\n}\nworse { 1 }");
  CHECK(parse_code(decode_text(text), ".ifs", "tWo") == kTwoMaps);
  CHECK(parse_code(decode_text(text), ".txt", "two") == kTwoMaps);
}

TEST_CASE("bare rows and every spelling of a table give the same code") {
  CHECK(parse_code("; old\n.5 -.25 .125 .5 1 2 .75 ; one\n.25 0 0 .5 -3 0 .25", ".ifs") ==
        kTwoMaps);
  const std::string text = GENERATE(
      "5e-01,-2.5e-01,0.125,0.5,1,2,0.75\n0.25,0,0,0.5,-3,0,0.25\n",
      "My code\n\nA, B, C, D, E, F, P\n0.5, -0.25, 0.125, 0.5, 1, 2, 0.75\n,,,\n0.25, 0, 0, 0.5, "
      "-3, 0, 0.25,",
      "sep=;\na;b;c;d;e;f;p\n0,5;-0,25;0,125;0,5;1;2;75%\n0,25;0;0;0,5;\u22123;0;25 %",
      "\"0,5\",\"-0,25\",\"0,125\",\"0,5\",1,2,\"0,75\"\n\"0,25\",0,0,\"0,5\",-3,0,\"0,25\"",
      ",probability,e,f,a,b,c,d,part\n0,.75,1,2,.5,-.25,.125,.5,stem\n1,.25,-3,0,.25,0,0,.5,leaf",
      "# p a b c d e f\n.75  .5 -.25 .125 .5 1 2\n.25 .25 0 0 .5 -3 0",
      ".5\t-.25\t.125\t.5\t1\t2\t.75\n.25\t0\t0\t.5\t-3\t0\t.25");
  CHECK(parse_code(text, ".csv") == kTwoMaps);
  CHECK(parse_code(text, "") == kTwoMaps);
}

TEST_CASE("42 numbers are 7 maps or 6, as the lines say") {
  std::string seven, six;
  for (int i = 0; i < 7; ++i) seven += ".3 0 0 .3 .5 .5\n";
  for (int i = 0; i < 6; ++i) six += ".3 0 0 .3 .5 .5 1\n";
  CHECK(parse_code(seven, ".ifs").maps.size() == 7);
  CHECK(parse_code(seven, ".ifs").maps[0].probability == Approx(1.0 / 7));
  CHECK(parse_code(six, ".ifs").maps.size() == 6);
  std::ranges::replace(seven, '\n', ' ');
  CHECK_THAT(cause(seven, ".ifs"), has("6 numbers or 7"));
}

TEST_CASE("a faulty code file gets its cause, never a guess") {
  const std::string row = ".5 0 0 .5 0 0 1\n", solid = "1 0 0 0 1 0 0 0 1 0 0 0 1\n";
  const std::string three = "one {" + row + "}\ntwo {" + row + "}\nCube(3d) {" + solid + "}";
  CHECK_THAT(cause(three, ".ifs"), has("the file has \"one\", \"two\""));
  CHECK_THAT(cause(three, ".ifs", "six"), has("no entry \"six\""));
  CHECK_THAT(cause(three, ".ifs", "cube"), has("\"Cube\" is a 3D code"));
  CHECK_THAT(cause(solid + solid, ".ifs"), has("3D map"));
  CHECK_THAT(cause("cut {\n" + row, ".ifs"), has("no closing brace"));
  CHECK_THAT(cause("a {\n" + row + ".5 0 0 .5 0 1\n}", ".ifs"), has("line 3: a map needs 7"));
  CHECK_THAT(cause("a {\n.5 O 0 .5 0 0 1\n}", ".ifs"), has("line 2: \"O\" is not a number"));
  CHECK_THAT(cause("a {}", ".ifs"), has("no maps"));
  CHECK_THAT(cause("a { ; ifsfit format 2, more\n" + row + "}", ".ifs"), has("format \"2\""));
  CHECK_THAT(cause("2 0 0 2 0 0 1", ".ifs"), has("diverges"));
  CHECK_THAT(cause(".5,0,0,.5,0,0,1\n.5,0,0,.5,0,0", ".csv"), has("line 2: there are 6 columns"));
  CHECK_THAT(cause(".5,0,0,.5,0,nan,1", ".csv"), has("\"nan\" is not a number"));
  CHECK_THAT(cause("#DIV/0!,0,0,.5,0,0,1\n.5,0,0,.5,0,0,1", ".csv"), has("\"#DIV/0!\" is not"));
  CHECK_THAT(cause(".5,0\n.5,0,0,.5,0,0,1", ".csv"), has("line 1"));
  CHECK_THAT(cause("0,5,0,0,0,5,0,0,1", ".csv"), has("6 or 7 numbers"));
  CHECK_THAT(cause("0.5;0;0;0.5;1,000;0;1", ".csv"), has("points and commas"));
  CHECK_THAT(cause("u,v,theta,phi,e,f\n.5,.5,0,0,0,0", ".csv"), has("must name the columns"));
  CHECK_THAT(cause(row, ".csv", "one"), has("no entries"));
  CHECK_THAT(cause("<flame/>", ".xml"), has("no transform"));
}

TEST_CASE("Fractint files and tables keep every bit") {
  Random random(1);
  for (int trial = 0; trial < 30; ++trial) {
    Code code = random_code(random);
    CHECK(parse_code(to_fractint(code, "a b;{"), "") == code);
    code = {.maps = code.maps};
    for (Map& map : code.maps) map.color = kBlack;
    CHECK(parse_code(to_fractint(code, "comment"), "") == code);
    CHECK(parse_code(to_code_csv(code), "") == code);
  }
}

TEST_CASE("framing forgets where and how large a code was") {
  const Code own = moved({.maps = triangle(1).maps}, {-500, 0, 0, -500, 7000, 3});
  const Code code = framed(moved(own, {-1, 0, 0, -1, 0, 0}));
  CHECK(code.canvas == Size{600, 600});
  CHECK(code.maps[0].affine.fixed_point().x == Approx(0.03));
  CHECK(code.maps[1].affine.fixed_point().x == Approx(0.97));
  CHECK(code.maps[2].affine.fixed_point().y == Approx(0.97));
  CHECK(framed(parse_code(".5 0 0 .5 9 9", ".ifs")).maps[0].affine.fixed_point().x == Approx(0.5));
}

TEST_CASE("a code without bounds is framed by its bulk") {
  const Code code = framed(parse_code("1.6,0,0,1.6,0,0,.4\n.2,.1,-.1,.2,1,1,.6", ".csv"));
  const std::vector<Point> sample = sample_attractor(code);
  const auto inside = std::ranges::count_if(
      sample, [](Point p) { return p.x > 0 && p.x < 1 && p.y > 0 && p.y < 1; });
  CHECK(inside > 0.99 * sample.size());
  CHECK(inside < std::ssize(sample));
}

TEST_CASE("a stored Fractint file of format 1 still opens") {
  CHECK(read_code(IFSFIT_SOURCE_DIR "/tests/formats/code-1.ifs") ==
        Code{{{{0.5, 0, 0, 0.5, 0, 0}, 0.25, {255, 0, 0}},
              {{0.4, -0.1, 0.2, 0.5, 0.5, 0.1}, 0.75, {0, 255, 0}}},
             {40, 30},
             {0, 0, 32}});
}

}  // namespace ifsfit::testing
