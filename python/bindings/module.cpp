#include "base/fork_server.hpp"
#include "base/ticker.hpp"
#include "convert.hpp"
#include "ifs/formats/code_text.hpp"
#include "ifs/formats/fractint.hpp"
#include "ifs/framing.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/base/version.hpp"
#include "ifsfit/program.hpp"
#include "ifsfit/render/draw.hpp"
#include "image/formats/formats.hpp"
#include "render/density.hpp"
#include "runs/execution.hpp"
#include "settings/catalog.hpp"
#include "truth/score.hpp"

namespace ifsfit::python {
namespace {

Picture render(const py::tuple& parts, const DrawOptions& options, bool density) {
  const Code code = to_code(parts);
  const Unlocked unlocked;
  return density ? draw_density(framed(code), options) : draw_attractor(code, options);
}

void bind_drawing(py::module_& module) {
  module.def("render", [](const py::tuple& code, std::optional<std::pair<double, double>> size,
                          std::int64_t points, std::uint64_t seed, double zoom,
                          std::optional<std::pair<double, double>> center, bool density) {
    DrawOptions options{.points = points, .seed = seed, .zoom = zoom};
    if (size) options.size = checked_size(size->first, size->second);
    if (center) options.center = Point{center->first, center->second};
    if (density && (zoom != 1 || center))
      throw InputError("a density is drawn of the whole canvas, without zoom or center");
    return to_array(render(code, options, density));
  });
  module.def("render_png",
             [](const py::tuple& code) { return py::bytes(encode_png(render(code, {}, false))); });
  module.def("score", [](const py::tuple& parts, const py::object& picture, const py::dict& values,
                         std::int64_t points) {
    const Code code = to_code(parts);
    const PictureSource source(picture);
    const Settings settings = to_settings(values);
    Score score;
    {
      const Unlocked unlocked;
      for (const auto& [name, value] : settings.values) find_setting(name).checked(value);
      score = score_code(code, source.target(settings), source.path(), settings, points);
    }
    return py::make_tuple(to_dict(score.figures), score.warnings);
  });
}

pid_t fork_python() {
  const Locked locked;
  PyOS_BeforeFork();
  const pid_t child = ::fork();
  const int cause = errno;
  child == 0 ? PyOS_AfterFork_Child() : PyOS_AfterFork_Parent();
  errno = cause;
  return child;
}

int run_words(std::vector<std::string> words, std::vector<std::string> command,
              std::filesystem::path analysis_folder, bool is_guest) {
  const std::string python = command.at(0);
  std::optional<Ticker> deadline;  // first, so that it lasts until the GIL is back
  const Unlocked unlocked;
  const int status = run_program(
      std::move(words), {std::move(command), std::move(analysis_folder), python, is_guest});
  // A run that hangs in compiled code may hold the GIL, and then Python can never go on.
  constexpr double kLongestWaitForGil = 10;
  if (has_abandoned_threads())
    deadline.emplace(kLongestWaitForGil, [status]() -> double { ::_exit(status); });
  return status;
}

void bind_files(py::module_& module) {
  module.def("read_code", [](const std::filesystem::path& path, const std::string& entry) {
    const CodeReading reading = read_code_as_written(path, entry);
    return py::make_tuple(to_tuple(reading.code), reading.warnings);
  });
  module.def("code_text",
             [](const py::tuple& parts) { return to_fractint(to_code(parts), "init"); });
  module.def("write_code", [](const std::filesystem::path& path, const py::tuple& parts) {
    const Code code = to_code(parts);
    write_code(path, code);
    return export_warning(path, code);
  });
}

}  // namespace
}  // namespace ifsfit::python

PYBIND11_MODULE(_core, module) {
  using namespace ifsfit;
  using namespace ifsfit::python;
  module.attr("version") = version();
  py::register_exception<InputError>(module, "InputError", PyExc_ValueError);
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const std::system_error& error) {
      PyErr_SetObject(PyExc_OSError, py::make_tuple(error.code().value(), error.what()).ptr());
    }
  });
  bind_drawing(module);
  bind_files(module);
  bind_fitting(module);
  bind_objective(module);
  bind_registry(module);
  bind_results(module);
  module.def("run_program", run_words);
  ForkServer::fork_by(fork_python);
}
