//===- Tune.h - TEMPORARY ---------------------------------------*- C++ -*-===//

#ifndef GM_RUNTIME_WORKLIST_TUNE_H
#define GM_RUNTIME_WORKLIST_TUNE_H

#include <cstdlib>
inline long tune(const char *n, long d) {
  auto *s = getenv(n);
  return s ? atol(s) : d;
}

#endif // GM_RUNTIME_WORKLIST_TUNE_H
