#include "ifsfit/study/fit.hpp"

#include "islands/run.hpp"
#include "settings/catalog.hpp"

namespace ifsfit {

Fit fit(const Target& target, const Settings& settings, int threads) {
  SingleRank alone;
  ThreadPool pool(threads_per_rank(alone, threads));
  const RunResult result = run(target, resolve(settings), alone, pool).value();
  const Findings& findings = result.findings;
  return {result.code(), result.final_metrics, findings.verdict, findings.reason, findings.shading};
}

}  // namespace ifsfit
