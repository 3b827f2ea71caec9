//===- Binding.cpp - Which column each property takes ---------------------===//

#include "Steps.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

using Choices = std::vector<ColumnChoice *>;

Choices Readers::choicesOf(gm_type key) const {
  if (key == GM_EDGE)
    return {&graph->edgeColumns};
  if (nodeTable)
    return {&nodeTable->nodeColumns, &graph->nodeColumns};
  return {&graph->nodeColumns};
}

[[noreturn]] static void reportMissing(const ColumnRequest &request,
                                       const Choices &choices,
                                       const std::string &path) {
  bool isNode = request.key == GM_NODE;
  std::string message = request.option;
  if (message.empty())
    message = concat("the ", isNode ? "node" : "edge", " property ",
                     quote(request.name));
  if (!request.choice.empty())
    message += concat(" is bound to column ", quote(request.choice),
                      ", which does not exist or holds ids");
  else if (!request.option.empty())
    message += concat(" needs the node column ", quote(request.name));
  else
    message += " needs a column";
  if (request.choice.empty() && request.takesWeight &&
      choices[0]->offered.size() == 1) {
    const ColumnHeading &only = choices[0]->offered[0];
    throw InputError(concat(message, "; ", only.describe(), " seems to hold ",
                            choices[0]->nonWeights[only.position],
                            ", so it is taken only if you say ", request.name,
                            '=', only.position));
  }

  std::vector<std::string> offered;
  for (const ColumnChoice *choice : choices)
    for (const ColumnHeading &heading : choice->offered)
      offered.push_back(heading.describe());
  if (offered.empty() && !choices.back()->advice.empty())
    message += "; " + choices.back()->advice;
  else if (offered.empty() && isNode && choices.size() == 1)
    message += "; give a node table with --nodes";
  else if (offered.empty())
    message +=
        concat("; ", isNode ? "the node table" : concat('\'', path, '\''),
               " has no value columns");
  else if (!request.option.empty())
    message += concat("; there is only ", listOf(offered));
  else
    message += concat("; choose ", listOf(offered, " or "), " with ",
                      request.name, "=COLUMN");
  throw InputError(message);
}

static std::optional<size_t> findFor(const ColumnRequest &request,
                                     ColumnChoice &choice) {
  const std::vector<ColumnHeading> &offered = choice.offered;
  if (!request.choice.empty())
    return findColumn(offered, request.choice);
  std::optional<size_t> found = findColumn(offered, request.name);
  if (found || !request.takesWeight)
    return found;
  if (offered.size() == 1 && choice.nonWeights[offered[0].position].empty())
    return 0;
  // A data frame's index is no second value column.
  for (size_t own = 0; own < 2 && offered.size() == 2; ++own)
    if (offered[1 - own].name == "index" &&
        choice.nonWeights[offered[own].position].empty())
      return own;
  return findColumn(offered, "weight");
}

/// Picks a column for the request from the first choice that has one.
static bool pickColumn(const ColumnRequest &request, int index,
                       const Choices &choices, const ReadOptions &options) {
  for (ColumnChoice *choice : choices) {
    std::optional<size_t> found = findFor(request, *choice);
    if (!found)
      continue;
    const ColumnHeading &heading = choice->offered[*found];
    MissingRule rule =
        ruleFor(options, heading, request.name).value_or(MissingRule());
    if (request.isUnread && rule.action != MissingRule::Action::Fill)
      rule.action = MissingRule::Action::Keep;
    choice->picked.push_back({heading, request.type, index, rule,
                              request.takesEmpty, options.dates});
    return true;
  }
  return false;
}

/// A rule for a column that is not there has been mistyped.
static void checkRules(const ColumnRequests &requests, const Readers &readers,
                       const ReadOptions &options) {
  std::vector<ColumnHeading> all;
  for (const GraphReader *each : {readers.graph.get(), readers.nodeTable.get()})
    if (each)
      for (const auto *some : {&each->account.ids, &each->edgeColumns.offered,
                               &each->nodeColumns.offered})
        all.insert(all.end(), some->begin(), some->end());
  auto check = [&](const std::string &name, const char *option) {
    if (!name.empty() && !requests.sharesOptions &&
        !std::ranges::count(requests.list, name, &ColumnRequest::name) &&
        std::ranges::none_of(
            all, [&](auto &column) { return namesColumn(name, column); }))
      throw InputError(
          concat("there is no column ", quote(name), " for ", option));
  };
  for (const MissingRule &rule : options.missing)
    check(rule.column, "--missing");
  for (const MergeRule &rule : options.merges)
    check(rule.column, "--merge");
}

/// For a column that no property has asked for. A resident graph keeps its gaps
/// for the runs that read them, unless they must be filled before merging.
static Pick pickAsItIs(const ColumnHeading &heading, gm_type key,
                       const ColumnChoice &choice,
                       const ColumnRequests &requests,
                       const ReadOptions &options) {
  using Action = MissingRule::Action;
  std::optional<MissingRule> rule = ruleFor(options, heading);
  if (!rule || (requests.staysResident && !(options.simple && key == GM_EDGE &&
                                            rule->action == Action::Fill)))
    rule = {Action::Keep, "", ""};
  return {.heading = heading,
          .type = std::nullopt,
          .missing = *rule,
          .isTextual = choice.textual.contains(heading.position)};
}

void pickColumns(const ColumnRequests &requests, const Readers &readers,
                 const std::string &path, const ReadOptions &options) {
  checkRules(requests, readers, options);
  for (gm_type key : {GM_EDGE, GM_NODE}) {
    for (ColumnChoice *choice : readers.choicesOf(key)) {
      choice->keepsAll = requests.wantsAll;
      for (const ColumnHeading &heading : choice->offered)
        if (requests.wantsAll)
          choice->picked.push_back(
              pickAsItIs(heading, key, *choice, requests, options));
    }
  }
  for (int index = 0; index < std::ssize(requests.list); ++index) {
    const ColumnRequest &request = requests.list[index];
    Choices choices = readers.choicesOf(request.key);
    bool isVacuous = std::ranges::all_of(choices, &ColumnChoice::hasNoRows);
    if (!pickColumn(request, index, choices, options) && !isVacuous &&
        ((request.isRequired && !request.takesIds) || !request.choice.empty()))
      reportMissing(request, choices, path);
  }
}

void addIdColumns(const ColumnRequests &requests, SortedGraph &graph) {
  for (int index = 0; index < std::ssize(requests.list); ++index) {
    const ColumnRequest &request = requests.list[index];
    std::vector<Column> &columns = graph.nodeColumns;
    if (!request.takesIds ||
        std::any_of(columns.begin(), columns.end(),
                    [&](Column &column) { return column.request == index; }))
      continue;
    const NodeIds &ids = graph.ids;
    Column &column = columns.emplace_back();
    column.name = request.name;
    column.position = 1;
    column.values = Integers(ids.homes.count());
    if (ids.isKeptAsText()) {
      column.type = GM_STRING;
      column.texts = std::make_shared<TextPool>();
    }
    for (int64_t i = 0; i < ids.homes.count(); ++i)
      column.values.set(i, column.texts ? column.texts->add(ids.texts[i], 0)
                                        : ids.homeInteger(i));
    try {
      convertColumn(column, {column, request.type, index});
    } catch (const SharedError &error) {
      throw SharedError(concat("the property ", quote(request.name),
                               " takes the nodes' ids, from ", error.what()));
    }
  }
}

} // namespace gm::rt
