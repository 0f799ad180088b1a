#pragma once

#include <source_location>

namespace stepscope {

/// Prints the condition and its place, and aborts.
[[noreturn]] void failInvariant(const char* condition,
                                std::source_location place = std::source_location::current());

} // namespace stepscope

/// Something that holds unless Stepscope itself has a bug. It is checked in every build that has the tests,
/// and left out of the packages. Bad input must never be able to break it: that is what `InputError` is for.
#ifdef STEPSCOPE_CHECK_INVARIANTS
#define STEPSCOPE_ASSERT(condition) ((condition) ? void() : ::stepscope::failInvariant(#condition))
#else
#define STEPSCOPE_ASSERT(condition) static_cast<void>(sizeof(!(condition)))
#endif
