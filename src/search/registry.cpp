#include "search/registry.hpp"

#include <algorithm>
#include <set>

#include "ifsfit/base/error.hpp"

namespace ifsfit {

MethodInfo collage_method();
MethodInfo ga_pso_method();
MethodInfo cuckoo_method();
MethodInfo bat_method();
MethodInfo binary_ga_method();
MethodInfo random_search_method();
MethodInfo cma_es_method();
MethodInfo l_shade_method();
LocalSearchInfo luus_jaakola_search();
LocalSearchInfo mads_search();
LocalSearchInfo powell_search();
LocalSearchInfo nelder_mead_search();

namespace {

/// The first is the default.
std::deque<MethodInfo>& method_table() {
  static std::deque<MethodInfo> table{
      collage_method(),   ga_pso_method(),        cuckoo_method(), bat_method(),
      binary_ga_method(), random_search_method(), cma_es_method(), l_shade_method(),
  };
  return table;
}

std::deque<LocalSearchInfo>& local_search_table() {
  static std::deque<LocalSearchInfo> table{luus_jaakola_search(), mads_search(), powell_search(),
                                           nelder_mead_search()};
  return table;
}

std::deque<ObjectiveInfo>& objective_table() {
  static std::deque<ObjectiveInfo> table;
  return table;
}

struct RegisteredNames {
  std::set<std::string> methods, local_searches;
};

/// In a function, as the tables are, since a program may register before `main` begins.
RegisteredNames& registered() {
  static RegisteredNames names;
  return names;
}

template <class Info>
const Info* entry_named(const std::deque<Info>& table, const std::string& name) {
  const auto found = std::ranges::find(table, name, &Info::name);
  return found == table.end() ? nullptr : &*found;
}

template <class Info>
void add_entry(std::deque<Info>& table, Info entry, const std::string& kind, bool reserved) {
  if (entry.name.empty()) throw std::invalid_argument(kind + " needs a name");
  if (reserved || entry_named(table, entry.name)) {
    throw std::logic_error("there already is " + kind + " named " + entry.name);
  }
  table.push_back(std::move(entry));
}

}  // namespace

const std::deque<MethodInfo>& methods() { return method_table(); }

const std::deque<LocalSearchInfo>& local_searches() { return local_search_table(); }

const std::deque<ObjectiveInfo>& registered_objectives() { return objective_table(); }

void register_method(MethodInfo method) {
  // Programs that gave their own method one of these names before we had it keep their own.
  static std::set<std::string> yielding{"random-search", "cma-es", "l-shade"};
  const std::string name = method.name;
  if (!method.prepare && !entry_named(methods(), name))
    throw std::invalid_argument("the method " + name + " has no `prepare`");
  if (method.prepare && yielding.erase(name) > 0) {
    replace_entry(std::move(method));
  } else {
    add_entry(method_table(), std::move(method), "a method", false);
  }
  registered().methods.insert(name);
}

void register_local_search(LocalSearchInfo search) {
  if (!search.start || !search.cost)
    throw std::invalid_argument("the local search " + search.name + " needs `start` and `cost`");
  const bool reserved = search.name == "none";
  add_entry(local_search_table(), std::move(search), "a local search", reserved);
  registered().local_searches.insert(local_searches().back().name);
}

void register_objective(ObjectiveInfo objective) {
  if (!objective.prepare)
    throw std::invalid_argument("the objective " + objective.name + " has no `prepare`");
  const std::string& name = objective.name;
  const bool reserved = name == "hamming" || name == "iou" || name == "sigmoid";
  add_entry(objective_table(), std::move(objective), "an objective", reserved);
}

void replace_entry(MethodInfo method) {
  MethodInfo& entry = *std::ranges::find(method_table(), method.name, &MethodInfo::name);
  entry = std::move(method);
}

void replace_entry(ObjectiveInfo objective) {
  ObjectiveInfo& entry =
      *std::ranges::find(objective_table(), objective.name, &ObjectiveInfo::name);
  entry = std::move(objective);
}

std::vector<std::string> users_code_in(const Settings& settings) {
  std::vector<std::string> names;
  if (const std::string& method = settings.text("run.method");
      registered().methods.contains(method))
    names.push_back(method);
  if (registered().local_searches.contains(settings.text("local.search")))
    names.push_back(settings.text("local.search"));
  if (settings.has("objective.metric") && find_objective(settings.text("objective.metric")))
    names.push_back(settings.text("objective.metric"));
  return names;
}

const MethodInfo& find_method(const std::string& name) {
  if (const MethodInfo* method = entry_named(methods(), name)) return *method;
  throw InputError("there is no method named " + name);
}

const LocalSearchInfo* find_local_search(const std::string& name) {
  return entry_named(local_searches(), name);
}

const ObjectiveInfo* find_objective(const std::string& name) {
  return entry_named(registered_objectives(), name);
}

}  // namespace ifsfit
