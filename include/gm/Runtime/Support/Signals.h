//===- Signals.h - Ending on Ctrl-C or a launcher's signal ------*- C++ -*-===//

#ifndef GM_RUNTIME_SUPPORT_SIGNALS_H
#define GM_RUNTIME_SUPPORT_SIGNALS_H

namespace gm::rt {

/// From now on SIGINT, SIGTERM and SIGHUP remove the unfinished files before
/// they end the process. With `speaks`, SIGINT also prints a line. The others
/// never do: they are how a launcher ends the ranks after one has reported.
void handleEndingSignals(bool speaks);

/// `path` must stay valid and unchanged until it is forgotten.
void noteUnfinishedFile(const char *path);
void forgetUnfinishedFile(const char *path);
/// For an exit that runs no destructors. It is safe in a signal handler.
void removeUnfinishedFiles();

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_SIGNALS_H
