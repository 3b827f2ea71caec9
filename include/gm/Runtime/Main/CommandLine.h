//===- CommandLine.h - Options of executables and gm-graph ------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_COMMANDLINE_H
#define GM_RUNTIME_MAIN_COMMANDLINE_H

#include "gm/Runtime/IO/ReadOptions.h"

#include <functional>

namespace gm::rt {

/// Options that CLI11 parses, with our own help and messages. Every rank parses
/// the same words, so a fault throws `SharedError`.
class CommandLine {
public:
  /// Starts a section of the help.
  void heading(const std::string &title);

  /// `take` may throw `InputError`, to which the option's name is added. An
  /// option without a `value` to show in the help takes none.
  void add(std::string name, std::string value, const std::string &help,
           std::function<void(const std::string &)> take);
  void addFlag(std::string name, const std::string &help, bool &into);
  void addText(std::string name, std::string value, const std::string &help,
               std::string &into);
  void addInteger(std::string name, const std::string &help, int64_t &into,
                  int64_t least, int64_t most = INT64_MAX);
  /// `--threads`, whose `auto` is zero.
  void addThreads(int64_t &into);
  /// The options about graph files, in a section of their own.
  void addReadOptions(ReadOptions &options);

  /// Returns the words that are not options. `-o` stands for `--output`, `-h`
  /// for `--help`. One of `parameters` that is spelled as an option gets a
  /// hint.
  std::vector<std::string>
  parse(int argc, char **argv,
        const std::vector<std::string> &parameters = {}) const;

  const std::string &help() const { return text; }
  /// One line of a help text.
  static std::string helpLine(const std::string &term, const std::string &text);

private:
  struct Option {
    std::string name, value;
    std::function<void(const std::string &)> take;
  };

  std::vector<Option> options;
  std::string text;
};

/// "; did you mean 'x'?" if one of `known` is close to `word`, or nothing.
std::string suggestionFor(std::string_view word,
                          const std::vector<std::string> &known);

/// "gm-mlir 1.2.3"
std::string productVersion();

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_COMMANDLINE_H
