//===- CommandLine.cpp - The options of executables and of gm-graph -------===//

#include "gm/Runtime/Main/CommandLine.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Load.h"
#include "gm/Runtime/IO/Text.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <numeric>

namespace gm::rt {

std::string productVersion() { return "gm-mlir " GM_VERSION; }

static size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (char c : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j)
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1,
                                                 diagonal + (c != b[j - 1])}));
  }
  return row.back();
}

std::string suggestionFor(std::string_view word,
                          const std::vector<std::string> &known) {
  size_t best = std::min<size_t>(3, 1 + word.size() / 2);
  std::string suggestion;
  for (const std::string &name : known) {
    size_t distance = editDistance(lowerCase(word), lowerCase(name));
    if (distance < best) {
      best = distance;
      suggestion = concat("; did you mean '", name, "'?");
    }
  }
  return suggestion;
}

std::string CommandLine::helpLine(const std::string &term,
                                  const std::string &text) {
  constexpr size_t kIndent = 26, kWidth = 80;
  std::string lines, line = "  " + term + ' ';
  for (std::string_view word : wordsOf(text)) {
    if (line.size() + word.size() >= kWidth)
      lines += std::exchange(line, "") + '\n';
    line.resize(std::max(line.size(), kIndent - 1), ' ');
    (line += ' ') += word;
  }
  return lines + line + '\n';
}

void CommandLine::heading(const std::string &title) {
  text += concat('\n', title, ":\n");
}

void CommandLine::add(std::string name, std::string value,
                      const std::string &help,
                      std::function<void(const std::string &)> take) {
  text += helpLine(concat("--", name, ' ', value), help);
  options.push_back({std::move(name), std::move(value), std::move(take)});
}

void CommandLine::addFlag(std::string name, const std::string &help,
                          bool &into) {
  add(std::move(name), "", help, [&into](const std::string &) { into = true; });
}

void CommandLine::addText(std::string name, std::string value,
                          const std::string &help, std::string &into) {
  add(std::move(name), std::move(value), help,
      [&into](const std::string &given) {
        if (given.empty())
          throw InputError("the value is empty");
        into = given;
      });
}

void CommandLine::addInteger(std::string name, const std::string &help,
                             int64_t &into, int64_t least, int64_t most) {
  add(std::move(name), "N", help,
      [&into, least, most](const std::string &given) {
        std::optional<int64_t> value = toInteger(given);
        if (!value || *value < least || *value > most)
          throw InputError(
              concat("expected an integer",
                     least == INT64_MIN ? "" : concat(" from ", least),
                     most == INT64_MAX ? "" : concat(" to ", most), ", found ",
                     quote(given)));
        into = *value;
      });
}

void CommandLine::addThreads(int64_t &into) {
  static constexpr int64_t kMost = 4096;
  add("threads", "N",
      "threads per rank; auto (default) takes the cores that fall to it",
      [&into](const std::string &given) {
        into = toInteger(given).value_or(0);
        if ((into < 1 || into > kMost) && lowerCase(given) != "auto")
          throw InputError(concat("expected auto or an integer from 1 to ",
                                  kMost, ", found ", quote(given)));
      });
}

static char parseSeparator(const std::string &given) {
  std::string name = lowerCase(given);
  if (isOneOf(name, {"tab", "\\t"}))
    return '\t';
  if (isOneOf(name, {"space", "blank", "blanks"}))
    return ' ';
  if (isOneOf(name, {"comma", "semicolon"}))
    return name == "comma" ? ',' : ';';
  if (given.size() != 1 || std::isalnum(given[0] & 0xFF) ||
      given.find_first_of("\"\r\n") == 0)
    throw InputError(concat("expected tab, space or one punctuation mark, "
                            "found ",
                            quote(given)));
  return given[0];
}

static bool parseYesOrNo(const std::string &given) {
  if (std::optional<bool> value = toBool(given))
    return *value;
  throw InputError(concat("expected yes or no, found ", quote(given)));
}

static DecimalMark parseDecimalMark(const std::string &given) {
  if (!isOneOf(given, {"point", ".", "comma", ","}))
    throw InputError(concat("expected point or comma, found ", quote(given)));
  return isOneOf(given, {"point", "."}) ? DecimalMark::Point
                                        : DecimalMark::Comma;
}

static IdSpelling parseIdSpelling(const std::string &given) {
  if (!isOneOf(lowerCase(given), {"text", "integer"}))
    throw InputError(concat("expected text or integer, found ", quote(given)));
  return lowerCase(given) == "text" ? IdSpelling::Text : IdSpelling::Integer;
}

/// "[COLUMN=]error|skip|VALUE".
static MissingRule parseMissingRule(const std::string &given) {
  size_t mark = given.find('=');
  if (given.empty() || mark == 0)
    throw InputError("expected error, skip or a value, perhaps after COLUMN=");
  MissingRule rule{MissingRule::Action::Fill, given.substr(mark + 1), ""};
  if (mark != std::string::npos)
    rule.column = given.substr(0, mark);
  if (rule.value == "error")
    rule.action = MissingRule::Action::Stop;
  if (rule.value == "skip")
    rule.action = MissingRule::Action::Skip;
  return rule;
}

/// "[COLUMN=]sum|mean|min|max|first".
static MergeRule parseMergeRule(const std::string &given) {
  constexpr std::array kNames{"sum", "mean", "min", "max", "first"};
  size_t mark = given.rfind('=');
  auto *known = std::ranges::find(kNames, lowerCase(given.substr(mark + 1)));
  if (known == kNames.end() || mark == 0)
    throw InputError(concat("expected sum, mean, min, max or first, perhaps "
                            "after COLUMN=, found ",
                            quote(given)));
  return {static_cast<MergeRule::How>(known - kNames.begin()),
          mark == std::string::npos ? "" : given.substr(0, mark)};
}

static DateOrder parseDateOrder(const std::string &given) {
  constexpr std::array kNames{"day-first", "month-first", "year-first"};
  auto *known = std::ranges::find(kNames, lowerCase(given));
  if (known == kNames.end())
    throw InputError(concat("expected day-first, month-first or year-first, "
                            "found ",
                            quote(given)));
  return static_cast<DateOrder>(known - kNames.begin());
}

/// "a,b", or a number of values without names.
static std::vector<std::string> parseValueNames(const std::string &given) {
  constexpr int64_t kMost = 1000;
  std::optional<int64_t> count = toInteger(given);
  if (count && (*count < 0 || *count > kMost))
    throw InputError(concat("expected 0 to ", kMost, " values, found ", given));
  if (count)
    return std::vector<std::string>(*count);
  std::string spaced = given;
  replaceAll(spaced, ",", " ");
  std::vector<std::string_view> names = wordsOf(spaced);
  return {names.begin(), names.end()};
}

void CommandLine::addReadOptions(ReadOptions &read) {
  auto into = [](auto &field, auto parse) {
    return [&field, parse](const std::string &given) { field = parse(given); };
  };
  heading("Input");
  addText("nodes", "FILE", "a node table: the id, and then property columns",
          read.nodesPath);
  addFlag("undirected", "each row is an edge in both directions",
          read.undirected);
  add("missing", "RULE",
      "what a missing value does: error (default), skip its row, or a VALUE to "
      "stand for it; COLUMN=RULE is for one column",
      [&read](const std::string &given) {
        read.missing.push_back(parseMissingRule(given));
      });
  addFlag("simple", "merge parallel edges, and drop self-loops", read.simple);
  add("merge", "RULE",
      "how that combines numbers: sum (default), mean, min, max or first; "
      "COLUMN=RULE is for one column",
      [&read](const std::string &given) {
        read.merges.push_back(parseMergeRule(given));
      });
  addFlag("typed-mesh", "a TetGen mesh's faces and tetrahedra are nodes too",
          read.typedMesh);
  add("node-values", "NAMES", "the values after the id in an adjacency list",
      into(read.nodeValues, parseValueNames));
  add("edge-values", "NAMES", "the values after each neighbour there",
      into(read.edgeValues, parseValueNames));

  heading("Input, where detection is not enough");
  addText("format", "NAME", listOf(formatNames(), " or "), read.format);
  add("header", "yes|no", "whether the first row names the columns",
      into(read.header, parseYesOrNo));
  add("separator", "MARK", "tab, space, or a mark such as ';'",
      into(read.separator, parseSeparator));
  add("nodes-header", "yes|no", "the same for the node table",
      into(read.nodesHeader, parseYesOrNo));
  add("nodes-separator", "MARK", "the same for the node table",
      into(read.nodesSeparator, parseSeparator));
  addText("source", "COLUMN", "where edges start, by name or position",
          read.sourceColumn);
  addText("target", "COLUMN", "where they end", read.targetColumn);
  addText("nodes-id", "COLUMN", "the ids in the node table",
          read.nodesIdColumn);
  add("ids", "text|integer", "whether ids are as written, or whole numbers",
      into(read.ids, parseIdSpelling));
  add("hash-ids", "yes|no", "whether a line such as '#tag other' is a row",
      into(read.hashIds, parseYesOrNo));
  addFlag("directed", "add no reverse edges, whatever a comment says",
          read.directed);
  add("decimal", "point|comma", "the decimal mark",
      into(read.decimal, parseDecimalMark));
  add("dates", "ORDER", "day-first, month-first or year-first",
      into(read.dates, parseDateOrder));
  addText("encoding", "NAME",
          "the text's encoding (default UTF-8), by its name in iconv",
          read.encoding);
  addInteger("skip-lines", "lines to ignore at the top of an edge list",
             read.skipLines, 0);
}

std::vector<std::string>
CommandLine::parse(int argc, char **argv,
                   const std::vector<std::string> &parameters) const {
  CLI::App app;
  app.allow_extras()->set_help_flag();
  std::vector<std::string> spellings;
  for (const Option &each : options) {
    std::string name = spellings.emplace_back("--" + each.name);
    // CLI11 would take the next word for the value.
    if (std::count(argv, argv + argc, name + '='))
      throw SharedError(name + ": the value is empty");
    auto take = [&each, name](const std::string &given) {
      try {
        if (each.value.empty() && given != "true")
          throw InputError("it takes no value");
        each.take(given);
      } catch (const InputError &error) {
        throw SharedError(concat(name, ": ", error.what()));
      }
    };
    if (isOneOf(each.name, {"output", "help"}))
      name += concat(",-", each.name[0]);
    CLI::Option *option =
        each.value.empty() ? app.add_flag(name) : app.add_option(name);
    option->each(take)->trigger_on_parse();
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ArgumentMismatch &) {
    throw SharedError(concat(argv[argc - 1], ": the value is missing"));
  }

  std::vector<std::string> words = app.remaining();
  auto end = std::ranges::find(words, "--");
  for (auto word = words.begin(); word != end; ++word) {
    if (word->size() < 2 || word->front() != '-')
      continue;
    std::string name = word->substr(0, word->find('='));
    std::string hint = suggestionFor(name, spellings);
    std::string bare = name.substr(name.starts_with("--") ? 2 : 1);
    std::ranges::replace(bare, '-', '_');
    if (std::ranges::count(parameters, bare)) {
      std::string value = name != *word     ? word->substr(name.size() + 1)
                          : word + 1 != end ? word[1]
                                            : "VALUE";
      hint = "; write " + quote(concat(bare, '=', value));
    }
    throw SharedError(concat("unknown option ", quote(name),
                             hint.empty() ? "; --help lists them" : hint));
  }
  if (end != words.end())
    words.erase(end);
  return words;
}

} // namespace gm::rt
