// Preloaded, this logs the calls that make files durable or delete them.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#define REAL(function) ((__typeof__(&function))dlsym(RTLD_NEXT, #function))

int fsync(int descriptor) {
  char link[64], path[PATH_MAX];
  snprintf(link, sizeof(link), "/proc/self/fd/%d", descriptor);
  int length = (int)readlink(link, path, sizeof(path));
  fprintf(stderr, "fsync %.*s\n", length < 0 ? 0 : length, path);
  return REAL(fsync)(descriptor);
}

int rename(const char *from, const char *to) {
  fprintf(stderr, "rename %s\n", to);
  return REAL(rename)(from, to);
}

int remove(const char *path) {
  fprintf(stderr, "remove %s\n", path);
  return REAL(remove)(path);
}
