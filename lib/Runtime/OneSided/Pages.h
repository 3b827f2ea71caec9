//===- Pages.h - Node properties in node order, for one rank ----*- C++ -*-===//

#ifndef GM_RUNTIME_ONESIDED_PAGES_H
#define GM_RUNTIME_ONESIDED_PAGES_H

namespace gm::rt {

/// Ends all that `gm_pages_open` has begun. After a failed run the properties
/// may be gone, so nothing is written back then.
void closePages(bool writesBack);

} // namespace gm::rt

#endif // GM_RUNTIME_ONESIDED_PAGES_H
