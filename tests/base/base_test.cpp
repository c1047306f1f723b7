#include <atomic>
#include <cmath>

#include "base/files.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "ifsfit/base/portable_math.hpp"
#include "support/catch.hpp"
#include "support/examples.hpp"

namespace ifsfit::testing {

using namespace std::string_literals;

TEST_CASE("the generator gives xoshiro256**'s reference outputs") {
  Archive state;
  std::uint64_t one = 1, two = 2, three = 3, four = 4;
  state(one, two, three, four);
  Random random(0);
  Archive(state.saved())(random);
  for (const std::uint64_t expected : {11520ULL, 0ULL, 1509978240ULL, 1215971899390074240ULL}) {
    CHECK(random.bits() == expected);
  }
}

TEST_CASE("streams differ by seed and by key") {
  CHECK(Random(1, 2).bits() == Random(1, 2).bits());
  CHECK(Random(1, 2).bits() != Random(2, 1).bits());
  CHECK(Random(1, 2).bits() != Random(1, 3).bits());
}

TEST_CASE("normal numbers have the normal distribution's moments") {
  Random random(5);
  constexpr int kCount = 100'000;
  double mean = 0, second = 0, fourth = 0;
  for (int i = 0; i < kCount; ++i) {
    const double x = random.normal();
    mean += x / kCount;
    second += x * x / kCount;
    fourth += x * x * x * x / kCount;
  }
  CHECK(mean == Approx(0).margin(0.01));
  CHECK(second == Approx(1).margin(0.02));
  CHECK(fourth == Approx(3).margin(0.1));
}

TEST_CASE("portable functions agree with the C library") {
  Random random(1);
  double worst = 0;
  for (int i = 0; i < 10'000; ++i) {
    const double x = random.uniform(-15, 15);
    worst = std::max({worst, std::abs(portable::exp(x) / std::exp(x) - 1),
                      std::abs(portable::log(std::exp(x)) - x),
                      std::abs(portable::sin(x) - std::sin(x)),
                      std::abs(portable::cos(x) - std::cos(x))});
  }
  CHECK(worst < 1e-14);
  CHECK(portable::pow(8, 1.0 / 3) == Approx(2));
  CHECK(portable::pow(0, 2) == 0);
  for (const double x : {-0.99, 0.0, 0.5}) CHECK(portable::acos(x) == Approx(std::acos(x)));
}

TEST_CASE("the hash is FNV-1a") { CHECK(Hash().add("foobar").hex() == "85944171f73967e8"); }

TEST_CASE("an archive restores what it saved, and refuses any shorter part") {
  const std::vector<std::optional<Code>> codes{fern(), {}, triangle(8)};
  const Bytes bytes = to_bytes(codes);
  using Codes = std::vector<std::optional<Code>>;
  CHECK(from_bytes<Codes>(bytes) == codes);
  for (std::size_t size = 0; size < bytes.size(); size += 7) {
    CHECK_THROWS_AS(from_bytes<Codes>(bytes.substr(0, size)), std::runtime_error);
  }
  CHECK_THROWS_AS(from_bytes<Codes>(Bytes(64, '\xff')), std::runtime_error);
}

TEST_CASE("text reads the same however it was saved") {
  for (const std::string& saved :
       {"a\n\xc3\xa9"s, "\xef\xbb\xbf"s + "a\r\n\xc3\xa9", "a\r\xc3\xa9\x1ajunk"s,
        "\xff\xfe"s + "a\0\r\0\n\0\xe9\0"s, "\xfe\xff\0a\0\n\0\xe9"s, "a\0\n\0\xe9\0"s}) {
    CHECK(decode_text(saved) == "a\n\xc3\xa9");
  }
  CHECK_THAT(error_of([] { decode_text("ab\0c"s); }), has("not text"));
  CHECK(valid_utf8("a\xe9z") == "a\xef\xbf\xbdz");
}

TEST_CASE("a number must fill its text and be finite") {
  CHECK(parse_number(".5") == 0.5);
  CHECK(parse_number("+1e3") == 1000);
  for (const char* text : {"", "1,5", "1x", "nan", "inf", "+-1", "1e999"})
    CHECK(!parse_number(text));
}

TEST_CASE("a file that is not committed leaves the old one and nothing else") {
  const ScratchFolder folder;
  const auto path = folder.file("result", "old");
  {
    const PendingFile pending(path);
    write_file(pending.temporary(), "new");
  }
  CHECK(read_file(path, 100) == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
  CHECK_THAT(error_of([&] { read_file(path, 2); }), has("over the limit"));
}

TEST_CASE("a pool runs every task once and rethrows the lowest failure") {
  ThreadPool pool(3);
  std::vector<std::atomic<int>> calls(200);
  for (int loop = 0; loop < 20; ++loop)
    pool.for_each(calls.size(), [&](std::size_t i) { ++calls[i]; });
  CHECK(std::ranges::all_of(calls, [](const auto& count) { return count == 20; }));
  CHECK(error_of([&] {
          pool.for_each(50, [](std::size_t i) {
            if (i >= 7) throw InputError(std::to_string(i));
          });
        }) == "7");
}

}  // namespace ifsfit::testing
