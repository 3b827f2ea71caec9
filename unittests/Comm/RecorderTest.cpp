//===- RecorderTest.cpp - A trace of bounded length -----------------------===//

#include "gm/Runtime/Profile/Profile.h"
#include "gm/Runtime/ProgressABI.h"

#include <gtest/gtest.h>

using namespace gm::rt;

TEST(Recorder, TheLastSpanTakesTheRest) {
  startRecording(/*keepsSpans=*/true, /*mostSpans=*/4);
  for (int round = 0; round < 10; ++round) {
    gm_span_begin("a.gm:1:1", "barrier");
    barrier();
    gm_span_end();
  }
  Recording recording = stopRecording();
  int64_t barriers = 0;
  for (const Recording::Span &span : recording.spans)
    barriers += span.cost.counters.barriers;
  EXPECT_EQ(barriers, 10);
  EXPECT_EQ(recording.spans.size(), 5U);
  EXPECT_STREQ(recording.spans.back().site.what, "rest of the run");
}
