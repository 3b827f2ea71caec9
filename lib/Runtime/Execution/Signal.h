//===- Signal.h - A hint from one thread to all -----------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_SIGNAL_H
#define GM_RUNTIME_EXECUTION_SIGNAL_H

#include <atomic>

namespace gm::rt {

/// It orders no other access.
class Signal {
public:
  explicit operator bool() const {
    return isUp.load(std::memory_order_relaxed);
  }
  void raise() {
    // Each write would take the line from the other threads.
    if (!*this)
      isUp.store(true, std::memory_order_relaxed);
  }
  void lower() { isUp.store(false, std::memory_order_relaxed); }

private:
  std::atomic<bool> isUp = false;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_SIGNAL_H
