#pragma once

// The sequence θ_0 = 1, θ_{n+1} = (1 + √(1 + 4θ_n²))/2 of Nesterov, Beck and Teboulle, for T = double or
// Wide.
namespace stepscope {

/// In constant time, for any whole n ≥ 0.
template <class T>
T theta(const T& n);
template <class T>
T nextTheta(const T& theta);

} // namespace stepscope
