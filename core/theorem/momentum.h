#pragma once

#include "core/theorem/scheme.h"
#include "core/theorem/theorem.h"

namespace stepscope::theorem {

/// The classical bound with the power 2, for any spelling of
///
///     x_(n+1) = y_n − a·G_n,
///     y_(n+1) = x_(n+1) + (t_n − 1)/t_(n+1)·(x_(n+1) − x_n) + (κ − 1)·t_n/t_(n+1)·(x_(n+1) − y_n),
///
/// with 0 < a ≤ 1/L, 0 < κ ≤ 2, t_n ≥ 1 and t_(n+1)² − t_(n+1) ≤ t_n². t_n is FISTA's θ or a line in n. κ = 1
/// is Nesterov's method, which may have a prox (Beck and Teboulle 2009), and κ = 2 is OGM (Kim and Fessler
/// 2016). Null for any other method. `reach` is the run's La, of which a is often a simple multiple.
TheoremPointer momentumTheorem(const Scheme& scheme, double reach);

} // namespace stepscope::theorem
