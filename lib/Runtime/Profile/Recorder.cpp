//===- Recorder.cpp - Cutting a run into spans ----------------------------===//

#include "gm/Runtime/Comm/Waiting.h"
#include "gm/Runtime/Profile/Profile.h"
#include "gm/Runtime/ProgressABI.h"

#include <memory>

using namespace gm::rt;

constexpr Site kSequential{"", "sequential code"};
constexpr Site kRest{"", "rest of the run"};

void Cost::add(const Cost &other, int sign) {
  seconds += sign * other.seconds;
  waiting += sign * other.waiting;
  for (auto counter :
       {&Counters::supersteps, &Counters::barriers, &Counters::messages,
        &Counters::bytes, &Counters::rmaOps})
    counters.*counter += sign * other.counters.*counter;
}

static Cost costSoFar() {
  return {MPI_Wtime(), Waiting::seconds, world.counters};
}

namespace {
class Recorder {
public:
  explicit Recorder(size_t mostSpans) : mostSpans(mostSpans) {}

  /// Ends the running span, and starts one at `next`.
  void moveTo(Site next);

  Recording recording;

private:
  void keep(const Cost &cost);

  size_t mostSpans;
  Site site = kSequential;
  Cost atStart = costSoFar();
  double origin = atStart.seconds;
};
} // namespace

void Recorder::keep(const Cost &cost) {
  // Most sequential code is a few instructions between two collectives.
  constexpr double kShortest = 20e-6;
  const Counters &gained = cost.counters;
  if (site == kSequential && cost.seconds < kShortest &&
      gained.supersteps + gained.barriers + gained.messages + gained.rmaOps ==
          0)
    return;
  std::vector<Recording::Span> &spans = recording.spans;
  if (spans.size() <= mostSpans) {
    spans.push_back({spans.size() < mostSpans ? site : kRest,
                     atStart.seconds - origin, cost});
    return;
  }
  spans.back().cost.add(cost);
  spans.back().cost.seconds =
      atStart.seconds + cost.seconds - origin - spans.back().start;
}

void Recorder::moveTo(Site next) {
  Cost now = costSoFar(), cost = now;
  cost.add(atStart, -1);
  Recording::Total &total = recording.totals[site];
  ++total.runs;
  total.cost.add(cost);
  if (mostSpans != 0)
    keep(cost);
  site = next;
  atStart = now;
}

static std::unique_ptr<Recorder> recorder;

void gm::rt::startRecording(bool keepsSpans, size_t mostSpans) {
  Waiting::isTimed = true;
  recorder = std::make_unique<Recorder>(keepsSpans ? mostSpans : 0);
}

Recording gm::rt::stopRecording() {
  gm_span_end();
  Waiting::isTimed = false;
  return std::move(std::exchange(recorder, nullptr)->recording);
}

void gm_span_begin(const char *where, const char *what) {
  if (recorder) [[unlikely]]
    recorder->moveTo({where, what});
}

void gm_span_end() { gm_span_begin(kSequential.where, kSequential.what); }
