//===- Checkpoints.cpp - Saving a run, and taking it up again -------------===//

#include "gm/Runtime/Checkpoint/Checkpoints.h"

#include "Handles.h"
#include "Store.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Comm/Windows.h"
#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Progress.h"

using namespace gm::rt;

namespace {
/// What checkpoints exchange is not part of the procedure's statistics.
class Uncounted {
public:
  Uncounted() = default;
  Uncounted(const Uncounted &) = delete;
  ~Uncounted() { world.counters = saved; }

private:
  Counters saved = world.counters;
};

/// While it lives, `Print` does nothing.
class Silence {
public:
  Silence() : nowhere(fopencookie(nullptr, "w", {})), saved(printOutput) {
    printOutput = nowhere;
  }
  Silence(const Silence &) = delete;
  ~Silence() {
    printOutput = saved;
    std::fclose(nowhere);
  }

private:
  std::FILE *nowhere, *saved;
};

class Checkpointer {
public:
  Checkpointer(const CheckpointOptions &options, const Signature &signature);

  void start(std::span<const gm_word> parameters, int64_t seed);
  void enter(int32_t number, const char *position, std::vector<Handle> state,
             std::span<gm_word> values);
  bool isDue();
  void save(std::span<gm_word> values);
  const char *position() const { return where; }

  Store store;

private:
  Contents contents(std::span<gm_word> values);

  const Signature &signature;
  double interval, lastSaved = 0;
  /// The loops that had a checkpoint at the start.
  std::vector<int32_t> resumable;
  /// A resumed run repeats the code before those loops, and must not print
  /// twice.
  std::optional<Silence> catchingUp;

  // The running loop.
  int32_t loop = 0;
  const char *where = "";
  std::vector<Handle> handles;
  int64_t roundsDone = 0;
  /// No checkpoint is due before the first round, which has changed nothing
  /// yet.
  bool isFirstRound = true;
};
} // namespace

Checkpointer::Checkpointer(const CheckpointOptions &options,
                           const Signature &signature)
    : store(options.directory), signature(signature),
      interval(options.intervalSeconds) {
  if (options.resumes)
    resumable = store.recover();
  else if (store.isOccupied())
    throw SharedError("there is a checkpoint here already; continue from it "
                      "with --resume, or remove it",
                      options.directory);
  if (options.resumes && resumable.empty())
    printOnce(
        concat(options.directory,
               ": note: no checkpoint yet; starting from the beginning\n"),
        stderr);
}

void Checkpointer::start(std::span<const gm_word> parameters, int64_t seed) {
  store.identity.addInputs(signature, parameters, seed);
  for (int32_t number : resumable)
    store.checkInputs(number);
  if (!resumable.empty())
    catchingUp.emplace();
  lastSaved = MPI_Wtime();
}

Contents Checkpointer::contents(std::span<gm_word> values) {
  return [=, this](Archive &archive) {
    archive(roundsDone, sequentialRandomState());
    archive.bytes(values.data(), values.size_bytes());
    for (const Handle &handle : handles)
      handle.archive(archive);
  };
}

void Checkpointer::enter(int32_t number, const char *position,
                         std::vector<Handle> state, std::span<gm_word> values) {
  loop = number;
  where = position;
  handles = std::move(state);
  roundsDone = 0;
  isFirstRound = true;
  if (std::ranges::binary_search(resumable, loop)) {
    Uncounted uncounted;
    gm_span_begin(where, "resume");
    awaitOverlapped();
    fence();
    try {
      store.restore(loop, contents(values));
    } catch (const std::exception &error) {
      abortRun(lineFor(error));
    }
    fence();
    ProgressLine::wipe();
    printOnce(concat(where, ": note: resuming after ",
                     countOf(roundsDone, "round"), '\n'),
              stderr);
  }
  gm_span_end();
  if (catchingUp && loop >= resumable.back()) {
    catchingUp.reset();
    lastSaved = MPI_Wtime();
  }
}

bool Checkpointer::isDue() {
  if (std::exchange(isFirstRound, false) || catchingUp)
    return false;
  ++roundsDone;
  Uncounted uncounted;
  bool due = MPI_Wtime() - lastSaved >= interval;
  broadcastBytes(&due, sizeof(due), 0);
  return due;
}

void Checkpointer::save(std::span<gm_word> values) {
  Uncounted uncounted;
  awaitOverlapped();
  fence();
  try {
    store.save(loop, contents(values));
  } catch (const SharedError &error) {
    ProgressLine::wipe();
    warn(error.where,
         concat(error.what(), "; going on without this checkpoint"));
  }
  lastSaved = MPI_Wtime();
}

static std::unique_ptr<Checkpointer> checkpointer;

Checkpoints::Checkpoints(const CheckpointOptions &options,
                         const Signature &signature) {
  for (const auto &[where, reason] : signature.checkpointObstacles)
    warn(where, "no checkpoints here: " + reason);
  if (signature.checkpointLoops == 0)
    throw SharedError(concat("--checkpoint: ", signature.name,
                             " has no top-level loop around parallel work that "
                             "can be saved"));
  checkpointer = std::make_unique<Checkpointer>(options, signature);
}

Checkpoints::~Checkpoints() { checkpointer.reset(); }

void Checkpoints::start(std::span<const gm_word> parameters, int64_t seed) {
  checkpointer->start(parameters, seed);
}

void Checkpoints::discard() { checkpointer->store.discard(); }

void gm_resume(int32_t loop, const char *where, const gm_word *handles,
               const uint8_t *kinds, int32_t numHandles, gm_word *values,
               int32_t numValues) {
  if (!checkpointer)
    return;
  std::vector<Handle> state(numHandles);
  for (int32_t i = 0; i < numHandles; ++i)
    state[i] = {static_cast<gm_handle_kind>(kinds[i]), handles[i]};
  checkpointer->enter(loop, where, std::move(state),
                      std::span(values, numValues));
}

int32_t gm_checkpoint_due() { return checkpointer && checkpointer->isDue(); }

void gm_checkpoint(gm_word *values, int32_t numValues) {
  gm_span_begin(checkpointer->position(), "checkpoint");
  checkpointer->save(std::span(values, numValues));
  gm_span_end();
}
