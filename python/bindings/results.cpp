#include <atomic>
#include <thread>
#include <utility>

#include "base/thread_pool.hpp"
#include "convert.hpp"
#include "interruption.hpp"
#include "results/export.hpp"
#include "results/verify.hpp"

namespace ifsfit::python {
namespace {

std::vector<std::string> export_to(const std::filesystem::path& source,
                                   const std::filesystem::path& folder,
                                   const std::optional<std::string>& run, bool overwrite) {
  std::vector<std::string> warnings;
  const Unlocked unlocked;
  export_results({source, folder, run, overwrite,
                  [&](const std::string& warning) { warnings.push_back(warning); }});
  return warnings;
}

py::tuple verify_stored(const std::filesystem::path& source, std::size_t runs, int threads) {
  Interruption interruption;
  std::atomic<bool> interrupted = false;
  const auto cancelled = [&, caller = std::this_thread::get_id()] {
    if (std::this_thread::get_id() == caller) {
      const Locked locked;
      interruption.look_for_signals();
      interrupted = interruption.raised() != nullptr;
    }
    return interrupted.load();
  };
  std::vector<std::string> warnings;
  std::optional<Verification> result;
  std::exception_ptr error;
  std::function<void()> outer = std::exchange(ThreadPool::while_waiting, cancelled);
  try {
    const Unlocked unlocked;
    result = verify_results({source, runs, threads, {}, cancelled, [&](const std::string& warning) {
                               warnings.push_back(warning);
                             }});
  } catch (const std::exception&) {
    error = std::current_exception();
  }
  ThreadPool::while_waiting = std::move(outer);
  if (interruption.raised()) std::rethrow_exception(interruption.raised());
  if (error) std::rethrow_exception(error);
  py::list rows;
  for (const VerifiedRun& run : result.value().runs)
    rows.append(py::make_tuple(run.id, static_cast<int>(run.outcome), run.reason));
  return py::make_tuple(rows, result->stored, result->notes, warnings);
}

}  // namespace

void bind_results(py::module_& module) {
  module.def("export", export_to);
  module.def("verify", verify_stored);
}

}  // namespace ifsfit::python
