//===- Explain.cpp - The source, with how each part of it runs ------------===//

#include "Job.h"

#include "gm/Dialect/Spmd/IR/SpmdOps.h"
#include "mlir/IR/Remarks.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/LineIterator.h"

using namespace mlir;
using namespace gm;

using Notes = std::vector<Explanation::Note>;

static void addNote(Notes &notes, Location loc, char sign, std::string text) {
  auto position = loc->findInstanceOf<FileLineColLoc>();
  if (!position)
    return;
  Explanation::Note note{position.getFilename(), position.getLine(),
                         position.getColumn(), sign, std::move(text)};
  // A procedure that is called twice, or a loop in two versions, repeats
  // itself.
  auto [first, end] = std::ranges::equal_range(
      notes, std::pair(note.line, note.column), {},
      [](const auto &other) { return std::pair(other.line, other.column); });
  if (std::find(first, end, note) == end)
    notes.insert(end, std::move(note));
}

namespace {
struct Collector : remark::detail::MLIRRemarkStreamerBase {
  explicit Collector(std::shared_ptr<Notes> notes) : notes(std::move(notes)) {}

  void streamOptimizationRemark(const remark::detail::Remark &remark) override {
    std::string text;
    for (const auto &argument : remark.getArgs())
      text += argument.val;
    bool missed = remark.getRemarkType() == llvm::remarks::Type::Missed;
    addNote(*notes, remark.getLocation(), missed ? '!' : '+',
            text + " [" + remark.getCategoryName().str() + "]");
  }

  std::shared_ptr<Notes> notes;
};
} // namespace

Explanation::Explanation(MLIRContext &context, const llvm::SourceMgr &sources)
    : sources(sources), notes(std::make_shared<Notes>()) {
  remark::RemarkCategories all{".*", "", "", "", ""};
  (void)remark::enableOptimizationRemarks(
      context, std::make_unique<Collector>(notes),
      std::make_unique<remark::RemarkEmittingPolicyAll>(), all);
}

void Explanation::addCosts(ModuleOp module) {
  struct Cost {
    unsigned supersteps = 0, collectives = 0;
  };
  // By block too, so that the versions of one loop are not added up.
  llvm::MapVector<std::pair<Location, Block *>, Cost> costs;
  module.walk([&](Operation *op) {
    if (!op->hasTrait<spmd::Collective>())
      return;
    Cost &cost = costs[{op->getLoc(), op->getBlock()}];
    cost.supersteps += spmd::countSupersteps(op);
    cost.collectives += isa<spmd::AllReduceOp, spmd::BarrierOp, spmd::SoloOp,
                            spmd::BroadcastLoadOp>(op);
  });
  auto counted = [](unsigned count, StringRef noun) {
    return llvm::formatv("{0} {1}{2}", count, noun, count == 1 ? "" : "s")
        .str();
  };
  for (auto &[place, cost] : costs)
    if (cost.supersteps + cost.collectives != 0)
      addNote(*notes, place.first, '=',
              "costs " + counted(cost.supersteps, "superstep") + " and " +
                  counted(cost.collectives, "other collective"));
}

static void printWithNotes(const llvm::MemoryBuffer &source, const Notes &notes,
                           raw_ostream &os) {
  auto note = notes.begin();
  for (llvm::line_iterator line(source, /*SkipBlanks=*/false);
       !line.is_at_end(); ++line) {
    os << llvm::formatv("{0,5} | {1}\n", line.line_number(), *line);
    for (; note != notes.end() && note->line <= line.line_number(); ++note) {
      os << "      " << note->sign << ' ';
      os.indent(std::max(note->column, 1U) - 1) << "^ " << note->text << '\n';
    }
  }
}

void Explanation::print(raw_ostream &os) {
  // A front end adds each text as it reads it: in UTF-8, with plain line ends.
  llvm::MapVector<StringRef, const llvm::MemoryBuffer *> files;
  for (unsigned id = 1; id <= sources.getNumBuffers(); ++id)
    files[sources.getMemoryBuffer(id)->getBufferIdentifier()] =
        sources.getMemoryBuffer(id);
  for (auto [name, source] : files) {
    Notes own;
    llvm::copy_if(*notes, std::back_inserter(own),
                  [&](const Note &note) { return note.file == name; });
    bool isImported = source != files.front().second;
    if (isImported && own.empty())
      continue;
    if (isImported)
      os << '\n' << name << ":\n";
    printWithNotes(*source, own, os);
  }
}
