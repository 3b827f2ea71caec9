//===- gm-lsp.cpp - The language server for Green-Marl and Palgol ---------===//

#include "Document.h"

#include "llvm/Support/CommandLine.h"
#include "llvm/Support/InitLLVM.h"
#include "llvm/Support/LSP/Transport.h"

using namespace llvm;
using namespace llvm::lsp;

namespace {
class Server {
public:
  explicit Server(MessageHandler &handler)
      : publish(handler.outgoingNotification<PublishDiagnosticsParams>(
            "textDocument/publishDiagnostics")) {
    handler.method("initialize", this, &Server::initialize);
    handler.notification("initialized", this, &Server::ignore);
    handler.method("shutdown", this, &Server::shutDown);
    handler.notification("textDocument/didOpen", this, &Server::open);
    handler.notification("textDocument/didChange", this, &Server::change);
    handler.notification("textDocument/didClose", this, &Server::close);
    handler.method("textDocument/hover", this, &Server::hover);
    handler.method("textDocument/definition", this, &Server::define);
  }

  bool wasShutDown = false;

private:
  struct File {
    TextDocumentItem item;
    std::unique_ptr<gm::Document> document;
  };

  void initialize(const NoParams &, Callback<json::Value> reply) {
    json::Object capabilities{
        {"textDocumentSync",
         json::Object{
             {"openClose", true},
             {"change", static_cast<int>(TextDocumentSyncKind::Full)}}},
        {"hoverProvider", true},
        {"definitionProvider", true}};
    reply(json::Object{{"serverInfo", json::Object{{"name", "gm-lsp"},
                                                   {"version", GM_VERSION}}},
                       {"capabilities", std::move(capabilities)}});
  }

  void ignore(const NoParams &) {}

  void shutDown(const NoParams &, Callback<std::nullptr_t> reply) {
    wasShutDown = true;
    reply(nullptr);
  }

  void analyze(File &file) {
    file.document = std::make_unique<gm::Document>(file.item);
    PublishDiagnosticsParams params(file.item.uri, file.item.version);
    params.diagnostics = file.document->getDiagnostics();
    publish(params);
  }

  void open(const DidOpenTextDocumentParams &params) {
    analyze(
        files[params.textDocument.uri.uri()] = {params.textDocument, nullptr});
  }

  void change(const DidChangeTextDocumentParams &params) {
    File *file = find(params.textDocument.uri);
    if (!file || failed(TextDocumentContentChangeEvent::applyTo(
                     params.contentChanges, file->item.text)))
      return;
    file->item.version = params.textDocument.version;
    analyze(*file);
  }

  void close(const DidCloseTextDocumentParams &params) {
    if (File *file = find(params.textDocument.uri))
      publish({file->item.uri, file->item.version});
    files.erase(params.textDocument.uri.uri());
  }

  void hover(const TextDocumentPositionParams &params,
             Callback<std::optional<Hover>> reply) {
    File *file = find(params.textDocument.uri);
    reply(file ? file->document->findHover(params.position) : std::nullopt);
  }

  void define(const TextDocumentPositionParams &params,
              Callback<std::vector<Location>> reply) {
    File *file = find(params.textDocument.uri);
    reply(file ? file->document->findDefinition(params.position)
               : std::vector<Location>());
  }

  File *find(const URIForFile &uri) {
    auto found = files.find(uri.uri());
    return found == files.end() ? nullptr : &found->second;
  }

  OutgoingNotification<PublishDiagnosticsParams> publish;
  StringMap<File> files;
};
} // namespace

int main(int argc, char **argv) {
  InitLLVM init(argc, argv);
  cl::OptionCategory category("gm-lsp options");
  cl::opt<bool> stdio(
      "stdio", cl::cat(category),
      cl::desc("Talk over standard input and output (the default)"));
  cl::HideUnrelatedOptions(category);
  cl::SetVersionPrinter(
      [](raw_ostream &os) { os << "gm-mlir " GM_VERSION "\n"; });
  cl::ParseCommandLineOptions(
      argc, argv, "The language server for Green-Marl and Palgol\n");

  // A file that has not been saved yet.
  URIForFile::registerSupportedScheme("untitled");
  JSONTransport transport(stdin, outs());
  MessageHandler handler(transport);
  Server server(handler);
  if (Error error = transport.run(handler)) {
    logAllUnhandledErrors(std::move(error), errs(), "gm-lsp: error: ");
    return 1;
  }
  return server.wasShutDown ? 0 : 1;
}
