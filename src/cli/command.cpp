#include "cli/command.hpp"

#include <cstdio>

#include "ifsfit/base/settings.hpp"

namespace ifsfit::cli {

Command check_command();
Command check_method_command();
Command clusters_command();
Command contours_command();
Command convert_command();
Command export_command();
Command fit_command();
Command landscape_command();
Command merge_command();
Command render_command();
Command report_command();
Command score_command();
Command settings_command();
Command status_command();
Command study_command();
Command submit_command();
Command suite_command();
Command verify_command();

std::vector<Command> all_commands() {
  return {check_command(),    check_method_command(), clusters_command(), contours_command(),
          convert_command(),  export_command(),       fit_command(),      landscape_command(),
          merge_command(),    render_command(),       report_command(),   score_command(),
          settings_command(), status_command(),       study_command(),    submit_command(),
          suite_command(),    verify_command()};
}

std::string Arguments::text(const std::string& name, const std::string& fallback) const {
  return has(name) ? values.at(name).back() : fallback;
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values.at(name) : std::vector<std::string>();
}

std::int64_t Arguments::integer(const std::string& name, std::int64_t fallback, double low,
                                double high) const {
  if (!has(name)) return fallback;
  return std::get<std::int64_t>(Setting::integer(name, 0, low, high, "").parsed(text(name)));
}

double Arguments::real(const std::string& name, double fallback, double low, double high) const {
  if (!has(name)) return fallback;
  return std::get<double>(Setting::real(name, 0, low, high, "").parsed(text(name)));
}

void say(const std::string& text) { std::fputs(text.c_str(), stderr); }

void warn(const std::string& message) { say("ifsfit: warning: " + message + "\n"); }

}  // namespace ifsfit::cli
