#pragma once

#include "core/view/view.h"

// What theory says a convergence curve may be compared with. Each gives f − f*.
namespace stepscope {

/// The Lyapunov bound r²R²/(2B) at each of `iterations`, which the run must have reached. It is infinite
/// while B is 0, and nothing if the run has no certificate or the premises of that are seen to fail.
std::optional<Vector> certifiedBound(const ViewInput& input, const ShownRun& shown, const Minimum& minimum,
                                     const std::vector<std::size_t>& iterations);

/// The exact gradient flow on a quadratic at each of `times`: its gap, or else its gradient's norm.
Series exactFlow(const ViewInput& input, const Minimum& minimum, const Vector& times, bool gradientNorm);

/// Lines of slope 1/n and 1/n² through `from`.
std::vector<Series> slopeGuides(Point from, const Interval& range);

/// E f − f* at each iteration, for a linear method on a quadratic with `noise` and nothing else. Null for any
/// other run, and where the eigenvalues or the sum would cost too much.
std::shared_ptr<const Vector> expectedGaps(const ViewInput& input, const ShownRun& shown,
                                           const Minimum& minimum);

/// The bound on the gap that a theorem gives, likewise. It is infinite where there is none.
std::optional<Vector> boundOfTheorem(const ViewInput& input, const ShownRun& shown,
                                     const theorem::Theorem& found, const Minimum& minimum,
                                     const std::vector<std::size_t>& iterations);

} // namespace stepscope
