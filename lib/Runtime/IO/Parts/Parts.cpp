//===- Parts.cpp - The files that an input is made of ---------------------===//

#include "Parts.h"

#include "Text/ByteSource.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/IO/Text.h"

#include <charconv>
#include <filesystem>
#include <glob.h>

namespace gm::rt {

namespace fs = std::filesystem;

constexpr size_t kMostParts = size_t{1} << 20;

namespace {
class PartFinder {
public:
  explicit PartFinder(const std::string &given) : given(given) {}

  /// In the order of their names, in which "part-2" comes before "part-10".
  std::vector<std::string> find();

private:
  void add(const fs::path &path, int depth);
  void addFolder(const fs::path &folder, int depth);

  const std::string &given;
  std::vector<std::string> found;
};
} // namespace

/// Such as `_SUCCESS` and `.part-0.crc`. A folder of a key may start so too.
static bool isMarker(const std::string &name) {
  return name.starts_with('.') || name.ends_with(".crc") ||
         (name.starts_with('_') && name.find('=') == std::string::npos);
}

void PartFinder::addFolder(const fs::path &folder, int depth) {
  constexpr int kDeepest = 16;
  if (depth > kDeepest)
    throw InputError(concat("the folders nest more than ", kDeepest,
                            " deep, which is the limit"),
                     given);
  for (const fs::directory_entry &entry : fs::directory_iterator(folder)) {
    std::string name = entry.path().filename();
    if (isOneOf(name, {"_delta_log", ".hoodie"}))
      throw InputError("this table has a log that says which of its files "
                       "count, and that is not read; export it as Parquet",
                       folder);
    if (name == "_temporary" && !fs::exists(folder / "_SUCCESS"))
      throw InputError("it has '_temporary' and no '_SUCCESS', so the job that "
                       "writes it has not finished",
                       folder);
    add(entry.path(), depth + 1);
  }
}

void PartFinder::add(const fs::path &path, int depth) {
  if (isMarker(path.filename()))
    return;
  if (fs::is_directory(path))
    return addFolder(path, depth);
  if (InputFile(path).size != 0 || extensionOf(path.string()) == ".parquet")
    found.push_back(path);
  if (found.size() > kMostParts)
    throw InputError(
        concat("it has more than ", kMostParts, " parts, which is the limit"),
        given);
}

std::vector<std::string> PartFinder::find() {
  if (fs::is_directory(given)) {
    addFolder(given, 0);
  } else if (fileExists(given) || given.find_first_of("*?[") > given.size()) {
    return {given};
  } else {
    glob_t matches{};
    glob(given.c_str(), GLOB_NOSORT, nullptr, &matches);
    std::vector<std::string> paths(matches.gl_pathv,
                                   matches.gl_pathv + matches.gl_pathc);
    globfree(&matches);
    for (const std::string &path : paths)
      add(path, 0);
  }
  if (found.empty())
    throw InputError(concat("cannot read '", given, "': ",
                            fileExists(given) ? "it has no file with data"
                                              : "no file with data matches"));
  std::ranges::sort(found, [](const std::string &a, const std::string &b) {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  });
  for (const std::string &path : found)
    if (textExtensionOf(path) != textExtensionOf(found[0]))
      throw InputError(concat("'", found[0], "' and '", path,
                              "' are not of one kind; give a pattern in "
                              "quotes that matches only the parts"),
                       given);
  return found;
}

Parts::Parts(const std::string &given) : name(given) {
  std::vector<std::string> &files = places->files;
  if (given == "-") {
    standardInput = std::make_unique<StandardInputCopy>();
    files = {name = kStandardInput};
    sizes = {InputFile(name).size};
    keyValues.resize(1);
    return;
  }
  Strings paths;
  together([&] {
    try {
      if (world.rank == 0)
        files = PartFinder(given).find();
    } catch (const fs::filesystem_error &error) {
      throw InputError(concat("cannot read '", error.path1().string(),
                              "': ", error.code().message()));
    }
    for (const std::string &path : files) {
      std::error_code ignored; // Its reader will say what is wrong.
      paths.push_back(path);
      sizes.push_back(static_cast<int64_t>(fs::file_size(path, ignored)));
    }
  });
  broadcastItems(paths.bytes, 0);
  broadcastItems(paths.ends, 0);
  broadcastItems(sizes, 0);
  for (size_t index = files.size(); index < paths.size(); ++index)
    files.emplace_back(paths[index]);
  protectInputs(files);
  together([&] {
    size_t wildcard = given.find_first_of("*?[");
    findKeys(files[0].starts_with(given) ? given.size()
                                         : given.rfind('/', wildcard) + 1);
  });
  if (size() == 1)
    name = files[0];
}

/// As Hive writes it, with "%20" for a space.
static std::string decodeKeyValue(std::string_view text) {
  std::string value;
  for (size_t at = 0; at < text.size(); ++at) {
    unsigned char code = text[at];
    if (code == '%' && at + 2 < text.size() &&
        std::from_chars(&text[at + 1], &text[at] + 3, code, 16).ptr ==
            &text[at] + 3)
      at += 2;
    else
      code = text[at];
    value += static_cast<char>(code);
  }
  return value == "__HIVE_DEFAULT_PARTITION__" ? "" : value;
}

void Parts::findKeys(size_t firstByte) {
  for (size_t index = 0; index < size(); ++index) {
    std::vector<std::string> own, &values = keyValues.emplace_back();
    for (std::string folder :
         fs::path((*this)[index].substr(firstByte)).parent_path()) {
      if (size_t mark = folder.find('='); mark != std::string::npos) {
        own.push_back(folder.substr(0, mark));
        values.push_back(decodeKeyValue(folder.substr(mark + 1)));
      }
    }
    if (index == 0)
      keys = own;
    if (own != keys)
      refuseDisagreement(index, 0, "the folders " + quote(listOf(own, ", ")),
                         quote(listOf(keys, ", ")));
  }
}

void Parts::refuseDisagreement(size_t index, size_t other, std::string_view own,
                               std::string_view others) const {
  throw InputError(concat("the parts disagree on their columns: this has ", own,
                          ", and '", (*this)[other], "' has ", others),
                   (*this)[index]);
}

} // namespace gm::rt
