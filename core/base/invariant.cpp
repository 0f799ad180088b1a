#include "core/base/invariant.h"

#include <cstdio>
#include <cstdlib>

namespace stepscope {

void failInvariant(const char* condition, std::source_location place) {
    static_cast<void>(std::fprintf(stderr, "%s:%u: this is a bug in Stepscope: %s does not hold\n",
                                   place.file_name(), place.line(), condition));
    std::abort();
}

} // namespace stepscope
