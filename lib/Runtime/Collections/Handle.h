//===- Handle.h - A collection among ranks and threads ----------*- C++ -*-===//

#ifndef GM_RUNTIME_COLLECTIONS_HANDLE_H
#define GM_RUNTIME_COLLECTIONS_HANDLE_H

#include "Journal.h"
#include "Spread.h"

namespace gm::rt {

/// How a collection takes a change.
enum class Sharing : uint8_t {
  Private, ///< At once.
  Shared,  ///< At the next merge.
  /// At once, yet a merge may put other ranks' pushes among this rank's.
  Owned
};

} // namespace gm::rt

/// The base is what this rank sees: all, or what was fetched of a spread one.
struct gm_collection : gm::rt::Collection {
  /// The calling thread's, which is null until it writes a change down.
  const gm::rt::Journal *findJournal() const;
  gm::rt::Journal &journal();

  gm::rt::Sharing sharing = gm::rt::Sharing::Private;
  /// The journal of the first thread, and while it is shared those of the
  /// others.
  std::unique_ptr<gm::rt::Journal> changes;
  std::vector<std::unique_ptr<gm::rt::Journal>> helpers;
  std::unique_ptr<gm::rt::Spread> spread;
  /// While it waits to be reused: the next that does.
  gm_collection *freedBefore = nullptr;
};

#endif // GM_RUNTIME_COLLECTIONS_HANDLE_H
