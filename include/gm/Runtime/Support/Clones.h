//===- Clones.h - Versions of a function for newer processors ---*- C++ -*-===//

#ifndef GM_RUNTIME_SUPPORT_CLONES_H
#define GM_RUNTIME_SUPPORT_CLONES_H

/// The runtime is built for any x86-64 processor, and the first ones could
/// neither count bits nor compare vectors of 64-bit numbers. This adds a
/// version of a function that does. It covers only what is inlined there.
#ifdef __x86_64__
#define GM_CLONED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define GM_CLONED
#endif
#define GM_INLINED __attribute__((always_inline))

#endif // GM_RUNTIME_SUPPORT_CLONES_H
