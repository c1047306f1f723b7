#include "search/starting_code.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifs/formats/fractint.hpp"
#include "ifsfit/base/error.hpp"
#include "render/placement.hpp"
#include "search/pieces/by_piece.hpp"

namespace ifsfit {

void resolve_starting_code(Settings& resolved, const MethodInfo& method) {
  const std::string given = resolved.has("run.init") ? resolved.text("run.init") : "";
  const std::string entry = resolved.has("run.init_entry") ? resolved.text("run.init_entry") : "";
  resolved.values.erase("run.init");
  resolved.values.erase("run.init_entry");
  if (given.empty()) return;

  const bool is_code = given.find('\n') != std::string::npos;
  const Code code =
      (is_code ? parse_code_bytes(given, "") : read_code_as_written(given, entry)).code;
  resolved.values["run.init"] = to_fractint(code, "init");
  if (!entry.empty()) resolved.values["run.init_entry"] = lower_case(entry);
  if (!resolved.has("run.maps")) return;
  const std::int64_t maps = std::ssize(code.maps), wanted = resolved.integer("run.maps");
  if (wanted == 0 && method.needs_maps && !searches_by_piece(resolved))
    resolved.values["run.maps"] = maps;
  if (wanted != 0 && wanted != maps) {
    throw InputError(
        fmt::format("run.maps is {}, but the code to start from has {}", wanted, maps));
  }
}

std::vector<std::string> starting_code_warnings(const Settings& chosen) {
  const std::string given = chosen.has("run.init") ? chosen.text("run.init") : "";
  if (given.empty() || given.find('\n') != std::string::npos) return {};
  return read_code_as_written(given,
                              chosen.has("run.init_entry") ? chosen.text("run.init_entry") : "")
      .warnings;
}

Search with_starting_code(Search search, const Problem& problem) {
  if (!problem.settings.has("run.init")) return search;
  Notes none;
  Code code = parse_fractint(problem.settings.text("run.init"), "", none);
  // On a canvas of another shape, its coordinates say nothing about this picture.
  if (!fits_canvas(problem.target, code)) code.canvas = {};
  code = placed_on(problem.target, code);
  code.canvas = problem.target.picture.size;
  code.background = problem.target.background;
  const Candidate first{code, search.objective(code)};
  search.start = [start = std::move(search.start), first,
                  name = problem.settings.text("run.method")](IslandContext& island) {
    std::unique_ptr<Method> method = start(island);
    method->immigrate({first});
    if (method->has_dropped_migrants())
      throw InputError(name + " takes no migrants, so it cannot start from the code of run.init");
    return method;
  };
  return search;
}

}  // namespace ifsfit
