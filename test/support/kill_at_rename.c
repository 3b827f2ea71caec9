// Preloaded, this kills the rank that is about to give a checkpoint its name
// for the GM_KILL_AT-th time, if that is the rank GM_KILL_RANK.

#define _GNU_SOURCE
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int rename(const char *from, const char *to) {
  static int count;
  const char *rank = strstr(from, ".rank-");
  if (rank && atoi(rank + strlen(".rank-")) == atoi(getenv("GM_KILL_RANK")) &&
      ++count == atoi(getenv("GM_KILL_AT")))
    raise(SIGKILL);
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
