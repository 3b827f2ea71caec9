//===- JsonLines.cpp - An object on each line -----------------------------===//
//
// The keys are the columns. A row may leave any out, so one pass finds them
// all, and a second reads the values.
//
//===----------------------------------------------------------------------===//

#include "Records.h"

#include "gm/Runtime/Graph/Errors.h"

#include <nlohmann/json.hpp>
#include <unordered_map>

namespace gm::rt {

namespace {
/// The members of one line's object, from the events of nlohmann's parser. A
/// number keeps its spelling, and a list or an object stays JSON.
class JsonRow : public nlohmann::json_sax<nlohmann::json> {
public:
  /// Returns false for a blank line.
  bool parse(std::string_view line);

  size_t size() const { return keys.size(); }
  std::string_view keyAt(size_t index) const { return keys[index]; }
  Cell cellAt(size_t index) const {
    Cell cell = kinds[index];
    cell.text = texts[index];
    return cell;
  }

  bool null() override { return add(depth > 1 ? "null" : ""); }
  bool boolean(bool value) override { return add(value ? "true" : "false"); }
  bool number_integer(int64_t value) override { return add(concat(value)); }
  bool number_unsigned(uint64_t value) override { return add(concat(value)); }
  bool number_float(double, const std::string &text) override {
    return add(text);
  }
  bool string(std::string &text) override;
  bool binary(binary_t &) override { return false; }
  bool key(std::string &name) override;
  bool start_object(size_t) override {
    return depth == 0 ? ++depth : open('{');
  }
  bool end_object() override { return depth == 1 || close('}'); }
  bool start_array(size_t) override { return open('['); }
  bool end_array() override { return close(']'); }
  bool parse_error(size_t position, const std::string &token,
                   const nlohmann::detail::exception &) override {
    throw InputError(concat("this is not valid JSON, or is cut short, near ",
                            quote(token), " at character ", position));
  }

private:
  bool add(std::string_view text, Cell kind = {});
  bool open(char bracket);
  bool close(char bracket);

  Strings keys, texts;
  std::vector<Cell> kinds;
  int depth = 0;
  bool needsComma = false;
};
} // namespace

bool JsonRow::add(std::string_view text, Cell kind) {
  if (depth == 0)
    throw InputError("expected an object in braces, as each line must have");
  if (depth > 1 && std::exchange(needsComma, true))
    texts.bytes += ", ";
  texts.bytes += text;
  if (depth == 1 && kind.kind != Cell::Kind::Nested)
    texts.endString();
  if (depth == 1)
    kinds.push_back(kind);
  return true;
}

bool JsonRow::string(std::string &text) {
  if (depth <= 1)
    return add(text, {.isQuoted = true});
  std::string quoted;
  appendJsonString(quoted, text);
  return add(quoted);
}

bool JsonRow::key(std::string &name) {
  if (depth == 1) {
    keys.push_back(name);
    if (keys.size() > kMostColumns)
      refuseWideRow();
    return true;
  }
  string(name);
  texts.bytes += ": ";
  needsComma = false;
  return true;
}

bool JsonRow::open(char bracket) {
  constexpr int kDeepest = 64;
  add({&bracket, 1}, {.kind = Cell::Kind::Nested});
  needsComma = false;
  if (++depth > kDeepest)
    throw InputError(concat("the value nests more than ", kDeepest,
                            " deep, which is the limit"));
  return true;
}

bool JsonRow::close(char bracket) {
  texts.bytes += bracket;
  needsComma = true;
  if (--depth == 1)
    texts.endString();
  return true;
}

/// Python writes `NaN` and `Infinity`, which JSON has not.
static std::string withoutPythonNumbers(std::string_view line) {
  std::string json;
  for (bool isInString = false; !line.empty();) {
    size_t length = isInString && line[0] == '\\' ? 2 : 1;
    std::string_view piece = line.substr(0, length);
    isInString ^= piece == "\"";
    for (auto [word, spelled] : {std::pair("NaN", "null"),
                                 {"Infinity", "\"inf\""},
                                 {"-Infinity", "\"-inf\""}}) {
      if (!isInString && line.starts_with(word)) {
        piece = spelled;
        length = std::strlen(word);
      }
    }
    json += piece;
    line.remove_prefix(std::min(length, line.size()));
  }
  return json;
}

bool JsonRow::parse(std::string_view line) {
  line = trim(line);
  std::string respelled;
  if (line.find("NaN") < line.size() || line.find("Infinity") < line.size())
    line = respelled = withoutPythonNumbers(line);
  for (Strings *list : {&keys, &texts}) {
    list->bytes.clear();
    list->ends.clear();
  }
  kinds.clear();
  depth = 0;
  return !line.empty() && nlohmann::json::sax_parse(line, this);
}

namespace {
/// The keys that some lines of one file have, in the order of their first use.
struct KeysSeen {
  size_t file;
  StringSet keys = {};
  /// Whether a key has a value other than a string or null.
  std::vector<bool> hasNumber = {};
};

class JsonLines : public Records {
public:
  JsonLines(const Parts &files, const ReadOptions &options);

  size_t numParts() override { return shares.numParts(); }
  Counts read(const std::vector<size_t> &, const Start &start) override;

private:
  Shares::Reading readingOf(std::function<void(size_t)> restart,
                            std::function<void(LineReader &, size_t)> parse) {
    return {[](const TextFile &file, size_t) { return file.start; },
            std::move(restart), std::move(parse)};
  }
  /// Collective: for each key of each stretch, its file, kind and name.
  Strings findKeys();
  void takeNames(const Strings &found);
  void takeSample();
  void fillCells(const JsonRow &row, std::vector<Cell> &cells) const;

  std::unique_ptr<TextFile> first;
  Shares shares;
  std::unordered_map<std::string_view, size_t> fieldOf;
};
} // namespace

Strings JsonLines::findKeys() {
  std::vector<std::vector<KeysSeen>> seen(numParts());
  auto parse = [&](LineReader &reader, size_t part) {
    KeysSeen &own = seen[part].emplace_back(KeysSeen{reader.fileIndex});
    JsonRow row;
    for (std::string_view line; reader.next(line);) {
      row.parse(line);
      for (size_t i = 0; i < row.size(); ++i) {
        size_t key = own.keys.intern(row.keyAt(i));
        own.hasNumber.resize(own.keys.size());
        if (Cell cell = row.cellAt(i); !cell.isQuoted && !cell.text.empty())
          own.hasNumber[key] = true;
      }
      if (own.keys.size() > kMostColumns)
        throw InputError(concat("the rows have more than ", kMostColumns,
                                " different keys, which is the limit"));
    }
  };
  shares.read(readingOf([&](size_t part) { seen[part].clear(); }, parse));
  Strings found;
  for (const std::vector<KeysSeen> &ofPart : seen)
    for (const KeysSeen &each : ofPart)
      for (size_t key = 0; key < each.keys.size(); ++key)
        found.push_back(
            concat(each.file, each.hasNumber[key] ? 'n' : 's', each.keys[key]));
  return allGatherList(found);
}

void JsonLines::takeNames(const Strings &found) {
  StringSet all;
  std::set<size_t> numeric;
  std::map<size_t, std::set<size_t>> fieldsOfFile;
  for (size_t i = 0; i < found.size(); ++i) {
    size_t mark = found[i].find_first_of("ns");
    size_t field = all.intern(found[i].substr(mark + 1));
    fieldsOfFile[*toInteger(found[i].substr(0, mark))].insert(field);
    if (found[i][mark] == 'n')
      numeric.insert(field);
  }
  for (size_t field = 0; field < all.size(); ++field) {
    names.emplace_back(all[field]);
    if (!numeric.contains(field))
      textual.insert(field);
  }
  for (const std::string &each : names)
    fieldOf.emplace(each, &each - names.data());
  auto describe = [&](const std::set<size_t> &fields) {
    std::vector<std::string> own;
    own.reserve(fields.size());
    for (size_t field : fields)
      own.push_back(names[field]);
    return quote(listOf(own, ", "));
  };
  // A key is left out where its value is null, so a part may lack some.
  for (const auto &[file, fields] : fieldsOfFile) {
    const auto &[lead, usual] = *fieldsOfFile.begin();
    if (!std::ranges::includes(fields, usual) &&
        !std::ranges::includes(usual, fields))
      parts->refuseDisagreement(file, lead, describe(fields), describe(usual));
  }
  samplePart = fieldsOfFile.empty() ? 0 : fieldsOfFile.begin()->first;
}

void JsonLines::fillCells(const JsonRow &row, std::vector<Cell> &cells) const {
  std::fill_n(cells.begin(), names.size(), Cell());
  for (size_t i = 0; i < row.size(); ++i) {
    auto field = fieldOf.find(row.keyAt(i));
    if (field == fieldOf.end())
      throw InputError("the file was changed while it was read");
    if (cells[field->second].position != 0)
      throw InputError(concat("the key ", quote(row.keyAt(i)), " comes twice"));
    (cells[field->second] = row.cellAt(i)).position = field->second + 1;
  }
}

void JsonLines::takeSample() {
  constexpr int64_t kBytes = int64_t{1} << 20;
  TextFile file((*parts)[samplePart], first->options);
  LineReader reader(file, file.start);
  JsonRow row;
  std::vector<Cell> cells(names.size());
  for (std::string_view line;
       sample.size() < kSampleRows &&
       reader.position().offset + std::ssize(sample) * std::ssize(names) <
           kBytes;) {
    if (!reader.nextPlaced(line)) {
      isAllSampled = parts->size() == 1;
      return;
    }
    try {
      if (!row.parse(line))
        continue;
      fillCells(row, cells);
    } catch (const InputError &error) {
      throw InputError(error.what(), file.at(reader.line()));
    }
    sample.emplace_back();
    for (const Cell &cell : cells)
      sample.back().emplace_back(cell.text);
  }
}

JsonLines::JsonLines(const Parts &files, const ReadOptions &options)
    : first(openText(files[0], options)),
      shares(*first, world.threads, &files) {
  name = files.name;
  form = "JSON Lines";
  parts = &files;
  places = files.places;
  Strings found = findKeys();
  together([&] {
    takeNames(found);
    takeSample();
  });
}

Counts JsonLines::read(const std::vector<size_t> &, const Start &start) {
  std::vector<RowSink *> sinks(numParts());
  auto parse = [&](LineReader &reader, size_t part) {
    RowSink &sink = *sinks[part];
    sink.enterFile(reader.fileIndex);
    JsonRow row;
    for (std::string_view line; reader.next(line);) {
      if (!row.parse(line))
        continue;
      fillCells(row, sink.cells);
      sink.add(reader.line());
    }
  };
  return shares.read(
      readingOf([&](size_t part) { sinks[part] = &start(part); }, parse));
}

std::unique_ptr<GraphReader>
openJsonLines(const Parts &parts, const ReadOptions &options, size_t idFields) {
  return readerOf(std::make_unique<JsonLines>(parts, options), options,
                  idFields);
}

} // namespace gm::rt
