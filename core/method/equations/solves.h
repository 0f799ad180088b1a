#pragma once

#include "core/method/equations/equation.h"

// Turns the steps that need a solve into the functions of the rule language:
//
//     x_{k+1} = z − t∇f(x_{k+1})                    prox_f(z, t)
//     prox_{t f}(z)                                 prox_f(z, t)
//     argmin_x f(x) + ‖x − z‖²/(2t)                 prox_f(z, t)
//     argmin_t f(x + t·d)                           line_minimum(x, d)
//     ∇²f(x) v,  ∇²f(x)^{−1} v                      hessian(x, v),  hessian_solve(x, v)
//
// The parser leaves an argmin as a `LineMinimum` of its body, and ∇²f(x) as a `Hessian` with one operand.
namespace stepscope::equations {

/// `objective` is the name of the smooth function. A prox has the name of its function as its text.
void spellOutSolves(std::vector<Equation>& equations, const std::string& objective);

} // namespace stepscope::equations
