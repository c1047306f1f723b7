// `check`: would a study work here, on these ranks? Each finding is collective, and right on the
// root only.

#include "cli/check.hpp"

#include <algorithm>
#include <set>
#include <thread>

#include "base/files.hpp"
#include "base/process_id.hpp"
#include "cli/findings.hpp"
#include "cli/launch_options.hpp"
#include "cli/report_python.hpp"
#include "cli/setting_options.hpp"
#include "cli/stopping.hpp"
#include "cluster/affinity.hpp"
#include "cluster/launcher.hpp"
#include "fit/sample.hpp"
#include "islands/run.hpp"
#include "settings/catalog.hpp"

namespace ifsfit::cli {
namespace {

/// Of `small_fit("ga-pso")`. It changes only when that method's results do.
constexpr const char* kKnownBits = "eba5e36ac77e5d75";

/// As "node1, node2, node3 and 5 more".
std::string some_of(const std::set<std::string>& hosts) {
  constexpr std::size_t kMostNamed = 3;
  std::vector<std::string> names(hosts.begin(), hosts.end());
  names.resize(std::min(names.size(), kMostNamed));
  return joined(names, ", ") +
         (hosts.size() > kMostNamed ? fmt::format(" and {} more", hosts.size() - kMostNamed) : "");
}

/// Has each rank try `trial`. On the root, where it threw and the first cause; empty if nowhere.
std::string troubles_of(Ranks& ranks, const std::function<void()>& trial) {
  std::vector<std::string> own;
  try {
    trial();
  } catch (const std::exception& error) {
    own = {host_name(), cause_of(error)};
  }
  std::set<std::string> hosts;
  std::string cause;
  for (const Bytes& message : ranks.gather(to_bytes(own))) {
    const auto trouble = from_bytes<std::vector<std::string>>(message);
    if (trouble.empty()) continue;
    hosts.insert(trouble[0]);
    if (cause.empty()) cause = trouble[1];
  }
  return hosts.empty() ? "" : fmt::format("on {}, {}", some_of(hosts), cause);
}

bool comes_true(double seconds, const std::function<bool()>& condition) {
  for (const Stopwatch clock; !condition();) {
    if (clock.seconds() > seconds) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return true;
}

Finding check_world(Ranks& ranks, int tasks) {
  if (tasks > ranks.size()) return {Finding::kFailed, tasks_not_joined(ranks.size()).value()};
  if (ranks.size() == 1) return {.text = "one rank, without MPI"};
  // Large enough to take the path of migrants and checkpoints, and not that of short messages.
  const Bytes parcel(1 << 20, 'p');
  std::vector<Bytes> outgoing(ranks.size());
  outgoing[(ranks.rank() + 1) % ranks.size()] = parcel;
  if (ranks.any(std::ranges::count(ranks.exchange(outgoing), parcel) != 1))
    return {Finding::kFailed, "a message arrived damaged; tell the cluster's administrators"};
  return {.text = fmt::format("{} ranks joined, with {}", ranks.size(), mpi_library())};
}

Finding check_layout(Ranks& ranks, int requested) {
  struct Host {
    int ranks = 0, threads = 0;
    std::set<int> cores;
  };
  const std::vector<Affinity> affinities = gather_affinities(ranks);
  const std::vector<int> shares = shares_of_cores(affinities);
  std::map<std::string, Host> hosts;
  bool crowded = false;
  for (std::size_t rank = 0; rank < affinities.size(); ++rank) {
    Host& host = hosts[affinities[rank].host];
    ++host.ranks;
    host.threads += requested > 0 ? requested : shares[rank];
    host.cores.insert(affinities[rank].cores.begin(), affinities[rank].cores.end());
    crowded |= requested > std::ssize(affinities[rank].cores);
  }
  std::map<std::string, std::set<std::string>> hosts_by_layout;
  for (const auto& [name, host] : hosts) {
    hosts_by_layout[fmt::format("{} with {} on {}", counted(host.ranks, "rank"),
                                counted(host.threads, "thread"),
                                counted(host.cores.size(), "core"))]
        .insert(name);
    crowded |= host.threads > std::ssize(host.cores);
  }
  std::vector<std::string> layouts;
  for (const auto& [layout, names] : hosts_by_layout)
    layouts.push_back(some_of(names) + (names.size() > 1 ? " each have " : " has ") + layout);
  if (!crowded) return {.text = joined(layouts, "; ")};
  return {Finding::kNote, joined(layouts, "; ") +
                              ". Threads share cores, and so are slow: start fewer, ask Slurm for "
                              "more with --cpus-per-task, or lift the launcher's binding"};
}

/// Each rank writes a file as a study does, and reads the next rank's. The root reads all.
Finding check_folder(Ranks& ranks, const std::filesystem::path& folder) {
  constexpr double kLongestDelay = 5;  // of a shared file system
  const std::filesystem::path scratch =
      folder / from_root(ranks, ".check-" + ProcessId::own().text());
  const auto await = [&](const std::filesystem::path& path, const std::string& what) {
    if (!comes_true(kLongestDelay, [&] { return std::filesystem::exists(path); }))
      throw std::runtime_error(what + " is not there");
  };
  const auto file_of = [&](int rank) { return scratch / std::to_string(rank % ranks.size()); };
  const std::vector<std::function<void()>> steps{
      [&] {
        if (ranks.is_root()) prepare_folder(scratch);
      },
      [&] {
        await(scratch, "what rank 0 wrote to " + folder.string());
        write_file(file_of(ranks.rank()), "ifsfit");
      },
      [&] {
        const int last = ranks.is_root() ? ranks.size() : ranks.rank() + 1;
        for (int other = ranks.rank() + 1; other <= last; ++other) {
          await(file_of(other), fmt::format("the file of rank {}", other % ranks.size()));
          if (read_file(file_of(other), 1 << 20) != "ifsfit")
            throw std::runtime_error("another rank's file is not whole");
        }
      }};
  std::string trouble;
  for (const auto& step : steps) {
    if (!ranks.any(!trouble.empty())) trouble = troubles_of(ranks, step);
  }
  if (std::error_code ignored; ranks.is_root()) std::filesystem::remove_all(scratch, ignored);
  if (trouble.empty())
    return {.text = "every rank can write to " + folder.string() + ", and sees the others' files"};
  return {Finding::kFailed,
          trouble +
              ". Choose a folder that all nodes share and may write to, such as your "
              "scratch space; in a container, bind it"};
}

std::string small_fit(const char* method) {
  const Settings settings = resolve({{{"run.method", method},
                                      {"run.iterations", 8},
                                      {"islands.interval", 2},
                                      {"local.iterations", 8}}});
  SingleRank alone;
  ThreadPool pool(1);
  return fingerprint(run(sample_target(), settings, alone, pool).value());
}

Finding check_bits(Ranks& ranks) {
  std::string solvers;
  std::string trouble = troubles_of(ranks, [&] {
    solvers = small_fit("collage");
    if (const std::string bits = small_fit("ga-pso"); bits != kKnownBits)
      throw std::runtime_error("a small fit gives the bits " + bits + ", not " + kKnownBits);
  });
  const std::string roots = from_root(ranks, solvers);
  const std::string differing = troubles_of(ranks, [&] {
    if (solvers != roots) throw std::runtime_error("the solver gives other bits than on rank 0");
  });
  if (trouble.empty()) trouble = differing;
  if (trouble.empty()) return {.text = "a small fit gives the known bits on every rank"};
  return {Finding::kFailed, trouble +
                                ". Start the same ifsfit everywhere, and build it without "
                                "-ffast-math, -Ofast or -march=native"};
}

Finding check_report(const Ranks& ranks, const ProgramOptions& program) {
  if (!ranks.is_root()) return {};
  try {
    find_report_package(program);
    return {.text = find_report_python(program) + " has the modules"};
  } catch (const std::exception& error) {
    return {Finding::kNote, error.what() + std::string(". A study itself needs none")};
  }
}

Finding check_stop_signal(Ranks& ranks) {
  constexpr double kLongestWait = 120;  // `submit --check` has it sent after a minute at most
  const bool arrived = comes_true(kLongestWait, [] { return stop_flag().load(); });
  // One rank is enough, since it tells the others.
  if (ranks.any(arrived)) return {.text = "it arrived, so a job can checkpoint before its limit"};
  return {Finding::kFailed,
          "none arrived, so a job would lose its last minute and not requeue. Try the other "
          "--launcher, and keep the #SBATCH --signal line in your template"};
}

}  // namespace

int check_cluster(const std::filesystem::path& folder, const Arguments& arguments, Ranks& ranks,
                  bool as_job) {
  int threads = 0;
  together(ranks, [&] { threads = requested_threads(arguments); });
  const int tasks = arguments.has("--alone") ? 1 : launcher_tasks();
  // Tasks that have not joined would all say so, and the first to fail would end the rest.
  if (tasks > ranks.size() && launcher_task() > 0) return kDone;

  bool passed = true;
  const auto tell = [&](const char* topic, const Finding& finding) {
    if (ranks.is_root()) passed &= finding.print(topic);
  };
  tell("world", check_world(ranks, tasks));
  tell("layout", check_layout(ranks, threads));
  tell("folder", check_folder(ranks, folder));
  tell("bits", check_bits(ranks));
  tell("report", check_report(ranks, arguments.program));
  if (as_job) tell("stop signal", check_stop_signal(ranks));
  on_root(ranks, [&] {
    fmt::print("{}\n", passed ? kStudyWouldWork : kStudyWouldFail);
    std::fflush(stdout);
  });
  return from_root(ranks, passed) ? kDone : kFailure;
}

Command check_command() {
  return {.name = "check",
          .summary = "Check that a study would work here, bare or under any launcher",
          .example = "mpirun -np 4 ifsfit check out/study",
          .options = with_rank_options({{"DIR", "", "the folder that the study would use", true}}),
          .run_on_ranks = [](const Arguments& arguments, Ranks& ranks) {
            return check_cluster(arguments.text("DIR"), arguments, ranks, false);
          }};
}

}  // namespace ifsfit::cli
