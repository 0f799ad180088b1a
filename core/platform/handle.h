#pragma once

namespace stepscope::platform {

/// What the system calls an open file, pipe or other object by.
#ifdef _WIN32
using Handle = void*;
inline constexpr Handle noHandle = nullptr;
#else
using Handle = int;
inline constexpr Handle noHandle = -1;
#endif

} // namespace stepscope::platform
