#include "cli/parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <sstream>

#include "base/text.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/base/version.hpp"

namespace ifsfit::cli {
namespace {

void declare(CLI::App& app, const Option& option, Arguments& arguments) {
  const std::string key = option.names.substr(option.names.rfind(',') + 1);
  const bool positional = !key.starts_with('-');
  if (!positional && option.value_name.empty()) {
    app.add_flag_callback(
        option.names, [key, &arguments] { arguments.values[key] = {""}; }, option.help);
    return;
  }
  const auto keep = [key, &arguments](const CLI::results_t& given) {
    arguments.values[key] = given;
    return true;
  };
  CLI::Option* added = app.add_option(option.names, keep, option.help);
  added->type_name(option.value_name)->required(option.required);
  if (option.repeatable) added->take_all();
  if (option.repeatable && positional) added->expected(1, -1)->allow_extra_args();
}

void declare(CLI::App& parent, const std::vector<Command>& commands, Arguments& arguments,
             const Command*& chosen) {
  parent.require_subcommand(1);
  for (const Command& command : commands) {
    CLI::App& app = *parent.add_subcommand(command.name, command.summary);
    app.footer("Example:\n  " + command.example);
    for (const Option& option : command.options) declare(app, option, arguments);
    if (command.subcommands.empty()) {
      app.callback([&chosen, &command] { chosen = &command; });
    } else {
      declare(app, command.subcommands, arguments, chosen);
    }
  }
}

void require_known_command(const std::string& word, const std::vector<Command>& commands) {
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.name == word) return;
    names.push_back(command.name);
  }
  throw InputError("there is no command " + word + "; the commands are " + joined(names, ", "));
}

}  // namespace

const Command* parse_command_line(std::vector<std::string> words,
                                  const std::vector<Command>& commands, Arguments& arguments,
                                  std::string& answer) {
  if (!words.empty() && !words[0].starts_with('-')) require_known_command(words[0], commands);
  const auto dashes = std::ranges::find(words, "--");
  if (dashes != words.begin() && dashes != words.end()) {
    const auto named = std::ranges::find(commands, words[0], &Command::name);
    if (named != commands.end() && named->takes_rest) {
      arguments.values["--"].assign(dashes + 1, words.end());
      words.erase(dashes, words.end());
    }
  }
  CLI::App app("Finds the iterated function system that draws a fractal picture.", "ifsfit");
  app.set_version_flag("--version", std::string("ifsfit ") + version());
  const Command* chosen = nullptr;
  declare(app, commands, arguments, chosen);
  try {
    std::ranges::reverse(words);  // CLI11 takes them from the end
    app.parse(words);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    answer = text.str();
    return nullptr;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  return chosen;
}

}  // namespace ifsfit::cli
