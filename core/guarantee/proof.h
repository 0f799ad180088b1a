#pragma once

#include "core/guarantee/guarantee.h"

namespace stepscope {

/// The least bound U for which U‖x_0 − x*‖² − criterion − Σ weight·s_ij is a semidefinite form without f
/// terms, where s_ij ≥ 0 are the interpolation inequalities. Infinite if there is none. It is worked out in
/// 32 digits from the method's rows and the weights alone.
///
/// The weights of the inequalities by the minimiser are what cancels the f terms, so they are set here: on
/// return, `weights` is the whole proof, in order.
double provedBound(const Method& method, const Question& question, std::vector<ProofWeight>& weights,
                   const Task& task);

} // namespace stepscope
