#pragma once

#include "core/theorem/certificate.h"

namespace stepscope::theorem {

/// Any certificate, not yet checked exactly. `near` may be one for similar inequalities, which helps the
/// solver.
std::optional<Rationals> anyCertificate(const Inequalities& system, const Rationals& near, const Task& task);

/// A checked certificate whose K has few digits, and is at most about a third above the least.
std::optional<Rationals> tightCertificate(const Inequalities& system, const Rationals& near,
                                          const Task& task);

struct ShortCertificate {
    Rationals values;
    int digits = 0; ///< Of those values that no equality fixes.
};

/// A checked certificate with the same K, and with as few terms and digits as could be found.
ShortCertificate shortened(const Inequalities& system, const Rationals& certificate, const Task& task);

} // namespace stepscope::theorem
