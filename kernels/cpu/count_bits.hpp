#pragma once

// Marks a function that counts many bits, which baseline x86 would do by a library call.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__)
#define KPERC_COUNTS_BITS [[gnu::target_clones("default", "popcnt")]]
#else
#define KPERC_COUNTS_BITS
#endif
