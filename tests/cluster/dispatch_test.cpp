#include "cluster/dispatch.hpp"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <thread>

#include "support/catch.hpp"
#include "test_ranks.hpp"

namespace ifsfit::testing {
namespace {

using Tickets = std::vector<std::int64_t>;

Tickets of_all_ranks(const Tickets& own) {
  Tickets all;
  for (const Bytes& message : world().exchange(std::vector(world().size(), to_bytes(own)))) {
    std::ranges::copy(from_bytes<Tickets>(message), std::back_inserter(all));
  }
  std::ranges::sort(all);
  return all;
}

TicketSource tickets_below(std::int64_t count) {
  return {[count, next = std::int64_t{0}]() mutable { return next < count ? next++ : kNoTicket; }};
}

void sleep_until(const std::function<bool()>& condition) {
  while (!condition()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

}  // namespace

TEST_CASE("every ticket is handed out once") {
  for (const int count : {0, 1, 500}) {
    std::atomic<bool> stop = false;
    std::mutex mutex;
    Tickets taken;
    hand_out(world(), tickets_below(count), 3, stop, [&](std::int64_t ticket, int /*worker*/) {
      const std::lock_guard lock(mutex);
      taken.push_back(ticket);
      return WorkReport();
    });
    Tickets expected(count);
    std::iota(expected.begin(), expected.end(), 0);
    CHECK(of_all_ranks(taken) == expected);
  }
}

TEST_CASE("rank 0 hands out tickets while it works, and a stop on one rank reaches all") {
  if (world().size() == 1) return;
  std::atomic<bool> stop = false;
  Tickets taken;
  const bool last = world().rank() == world().size() - 1;
  // All other ranks hold on to their first ticket until the last one has had 50.
  hand_out(world(), tickets_below(1000), 1, stop, [&](std::int64_t ticket, int /*worker*/) {
    taken.push_back(ticket);
    if (last && taken.size() < 50) return WorkReport();
    if (last) stop = true;
    sleep_until([&] { return stop.load(); });
    return WorkReport();
  });
  CHECK(stop);
  CHECK((last ? taken.size() >= 50 : taken.size() <= 1));
}

TEST_CASE("workers wait for tickets that follow from the reports of others") {
  constexpr std::int64_t kRound = 4, kCount = 30 * kRound;
  std::int64_t given = 0, reported = 0, failed = 0;
  double sum = 0;
  const TicketSource rounds{[&] {
                              if (given == kCount) return kNoTicket;
                              return given < reported / kRound * kRound + kRound ? given++
                                                                                 : kNoTicketYet;
                            },
                            [&](const WorkReport& report) {
                              ++reported;
                              failed += int{report.failed};
                              sum += report.score;
                            }};
  std::atomic<bool> stop = false;
  hand_out(world(), rounds, 3, stop, [](std::int64_t ticket, int /*worker*/) {
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return WorkReport{ticket, 0.5 * static_cast<double>(ticket), ticket % 3 == 0};
  });
  if (!world().is_root()) return;
  CHECK(reported == kCount);
  CHECK(failed == kCount / 3);
  CHECK(sum == 0.25 * kCount * (kCount - 1));
}

TEST_CASE("groups have their own ranks") {
  std::atomic<bool> stop = false;
  const std::optional<int> group = world().rank() == 1 ? std::nullopt : std::optional(0);
  int members = 0;
  work_in_groups(world(), group, stop, [&](Ranks& ranks, const auto& /*stopped*/) {
    members = ranks.minimum(ranks.size());
  });
  CHECK(members == (group ? std::max(1, world().size() - 1) : 0));
}

}  // namespace ifsfit::testing
