//===- Document.cpp - What an editor can ask about a program --------------===//

#include "Document.h"

#include "Palgol/AST.h"

using namespace llvm;

namespace gm {

Document::Document(const lsp::TextDocumentItem &item) : uri(item.uri) {
  manager.AddNewSourceBuffer(
      MemoryBuffer::getMemBufferCopy(item.text, uri.file()), {});
  source = &sources.emplace(manager, diags).getMain();
  if (diags.getNumErrors() != 0)
    return;
  if (item.languageId == "palgol" ||
      uri.file().ends_with_insensitive(".palgol"))
    indexPalgol();
  else
    indexGreenMarl();
}

//===----------------------------------------------------------------------===//
// Names
//===----------------------------------------------------------------------===//

/// Leaves out the names that the compiler made up.
void Document::addMention(Mention mention) {
  StringRef text = source->getText();
  if (!mention.name.empty() && mention.name.begin() >= text.begin() &&
      mention.name.end() <= text.end())
    mentions.push_back(std::move(mention));
}

static std::string describe(const greenmarl::Symbol &symbol) {
  bool isKnown = symbol.type && !symbol.type->is(greenmarl::Type::Invalid);
  return symbol.name.str() + (isKnown ? ": " + symbol.type->str(true) : "");
}

static std::string describe(const greenmarl::Procedure &procedure) {
  std::string text = (procedure.isLocal ? "Local " : "Procedure ") +
                     procedure.name.text.str() + "(";
  for (auto [index, parameter] : enumerate(procedure.parameters)) {
    text += index == procedure.numInputs ? "; " : index == 0 ? "" : ", ";
    text += describe(*parameter.symbol);
    if (const greenmarl::Expr *fallback = parameter.symbol->fallback)
      text += " = " + fallback->name.text.str();
  }
  return text +
         (procedure.result ? ") : " + procedure.result->type->str(true) : ")");
}

void Document::indexGreenMarl() {
  using namespace greenmarl;
  Program program;
  analyze(*sources, program, diags);
  if (!program.imports.empty())
    firstImport = program.imports.front().loc;
  for (const Procedure *procedure : program.procedures)
    addMention({procedure->name.text, procedure->loc, describe(*procedure),
                procedure->doc});
  for (const Expr *expr : program.exprs) {
    StringRef name = expr->name.text;
    if (expr->symbol)
      addMention({name, expr->symbol->loc, describe(*expr->symbol)});
    else if (expr->callee)
      addMention({name, expr->callee->loc, describe(*expr->callee),
                  expr->callee->doc});
    else if (expr->type && (expr->builtin || expr->is(Expr::Sequence)))
      addMention({name, {}, name.str() + " gives " + expr->type->str(true)});
  }
  for (const Symbol *symbol : program.symbols)
    addMention({symbol->name, symbol->loc, describe(*symbol)});
}

void Document::indexPalgol() {
  using namespace palgol;
  Program program;
  analyze(source->getText(), program, diags);
  greenmarl::Program translated;
  if (diags.getNumErrors() == 0)
    translate(program, "palgol", translated, diags);

  auto add = [&](StringRef name, const Binding &binding) {
    StringRef role = binding.kind == Binding::Local       ? ""
                     : binding.kind == Binding::Parameter ? "parameter "
                     : binding.isLocal                    ? "local field "
                     : binding.isWritten                  ? "output field "
                                                          : "input field ";
    if (binding.type)
      addMention({name, binding.name.getLoc(),
                  (role + name + ": " + binding.type->str()).str()});
  };
  for (const Expr &expr : program.exprs)
    if (expr.binding)
      add(expr.name.text, *expr.binding);
  for (const Binding &binding : program.bindings)
    add(binding.name.text, binding);
}

//===----------------------------------------------------------------------===//
// Questions
//===----------------------------------------------------------------------===//

/// How many UTF-16 code units the character that starts with `byte` has.
static int countUnits(unsigned char byte) {
  return byte >= 0xF0 ? 2 : (byte & 0xC0) != 0x80;
}

lsp::Range Document::getRange(SMLoc loc) const {
  const frontend::Source &file = sources->getFileAt(loc);
  auto [line, column] = file.getLineAndColumn(loc);
  const char *at = loc.getPointer();
  int start = 0;
  for (char byte : StringRef(at - (column - 1), column - 1))
    start += countUnits(byte);
  int length = greenmarl::measureWord(StringRef(at, file.getText().end() - at));
  int row = line - 1;
  return {{row, start}, {row, start + std::max(length, 1)}};
}

lsp::Location Document::getLocation(SMLoc loc) const {
  const frontend::Source &file = sources->getFileAt(loc);
  if (&file == source)
    return {uri, getRange(loc)};
  return {expectedToOptional(lsp::URIForFile::fromFile(file.getName()))
              .value_or(uri),
          getRange(loc)};
}

const Document::Mention *Document::findMention(lsp::Position position) const {
  for (const Mention &mention : mentions) {
    SMLoc loc = SMLoc::getFromPointer(mention.name.data());
    if (source->getLineAndColumn(loc).first != position.line + 1U)
      continue;
    // The cursor may stand just after the name.
    lsp::Range range = getRange(loc);
    if (range.start <= position && position <= range.end)
      return &mention;
  }
  return nullptr;
}

std::optional<lsp::Hover> Document::findHover(lsp::Position position) const {
  const Mention *mention = findMention(position);
  if (!mention)
    return std::nullopt;
  lsp::Hover hover(getRange(SMLoc::getFromPointer(mention->name.data())));
  hover.contents.value = "`" + mention->description + "`" +
                         (mention->doc.empty() ? "" : "\n\n" + mention->doc);
  return hover;
}

std::vector<lsp::Location>
Document::findDefinition(lsp::Position position) const {
  const Mention *mention = findMention(position);
  if (!mention || !mention->definition.isValid())
    return {};
  return {getLocation(mention->definition)};
}

std::vector<lsp::Diagnostic> Document::getDiagnostics() const {
  // JSON takes only valid UTF-8, and a message may quote half a character.
  auto clean = [](const std::string &text) {
    return json::isUTF8(text) ? text : json::fixUTF8(text);
  };
  std::vector<lsp::Diagnostic> diagnostics;
  for (const frontend::Diagnostics::Report &report : diags.getReports()) {
    lsp::Diagnostic &diagnostic = diagnostics.emplace_back();
    // A fault in an imported file is shown at the imports, and leads there.
    bool isImported = &sources->getFileAt(report.front().loc) != source;
    diagnostic.range = getRange(isImported ? firstImport : report.front().loc);
    diagnostic.severity = report.front().kind == SourceMgr::DK_Error
                              ? lsp::DiagnosticSeverity::Error
                              : lsp::DiagnosticSeverity::Warning;
    diagnostic.source = "gm";
    diagnostic.message = clean(report.front().text);
    auto &notes = diagnostic.relatedInformation.emplace();
    for (const auto &note : drop_begin(report, isImported ? 0 : 1))
      notes.emplace_back(getLocation(note.loc), clean(note.text));
  }
  return diagnostics;
}

} // namespace gm
