#include "cluster/ranks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "base/hash.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {

Failure Failure::of(const std::exception& error) {
  return {dynamic_cast<const InputError*>(&error) != nullptr, cause_of(error)};
}

void Failure::rethrow() const {
  if (bad_input) throw InputError(message);
  throw std::runtime_error(message);
}

void together(Ranks& ranks, const std::function<void()>& work) {
  std::optional<Failure> failure;
  try {
    work();
  } catch (const std::exception& error) {
    failure = Failure::of(error);
  }
  const int first = ranks.minimum(failure ? ranks.rank() : ranks.size());
  if (first == ranks.size()) return;

  auto agreed = from_bytes<Failure>(ranks.broadcast(to_bytes(failure.value_or(Failure{})), first));
  if (first > 0) agreed.message = fmt::format("on rank {}: {}", first, agreed.message);
  agreed.rethrow();
}

void on_root(Ranks& ranks, const std::function<void()>& work) {
  together(ranks, [&] {
    if (ranks.is_root()) work();
  });
}

Bytes scatter(Ranks& ranks, const std::vector<Bytes>& messages) {
  return ranks.exchange(ranks.is_root() ? messages : std::vector<Bytes>(ranks.size())).front();
}

std::vector<Bytes> share_out(Ranks& ranks, std::size_t count,
                             const std::function<Bytes(std::size_t)>& work) {
  const auto start = [&](std::size_t rank) {
    return (rank * count + ranks.size() - 1) / ranks.size();
  };
  std::vector<Bytes> mine;
  together(ranks, [&] {
    for (std::size_t i = start(ranks.rank()); i < start(ranks.rank() + 1); ++i)
      mine.push_back(work(i));
  });
  std::vector<Bytes> all;
  for (const Bytes& message : ranks.gather(to_bytes(mine))) {
    std::ranges::move(from_bytes<std::vector<Bytes>>(message), std::back_inserter(all));
  }
  return all;
}

void require_same(Ranks& ranks, const Bytes& value, const std::string& complaint) {
  const std::string own = Hash().add(value).hex();
  const Bytes roots = ranks.broadcast(own, 0);
  together(ranks, [&] {
    if (roots != own) throw std::runtime_error(complaint + " from rank 0's");
  });
}

std::string cause_of(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) ? "out of memory" : error.what();
}

}  // namespace ifsfit
