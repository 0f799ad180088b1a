#pragma once

#include <qd/qd_real.h>

#include <cmath>

namespace stepscope {

/// About 62 decimal digits. At n = 2⁷², (w − 1)/w still keeps 40 of them, so limits of typed
/// coefficients can be read off without any algebra.
using Wide = qd_real;

// One spelling for double and Wide, so that a coefficient is written once. Unlike the QD library's
// own functions, these print nothing and give NaN outside their domain.
namespace math {

inline double value(double x) {
    return x;
}
inline double value(const Wide& x) {
    return x.x[0];
}

inline double sqrt(double x) {
    return std::sqrt(x);
}
inline double exp(double x) {
    return std::exp(x);
}
inline double log(double x) {
    return std::log(x);
}
inline double sin(double x) {
    return std::sin(x);
}
inline double cos(double x) {
    return std::cos(x);
}
inline double tanh(double x) {
    return std::tanh(x);
}
inline double floor(double x) {
    return std::floor(x);
}
inline double pow(double base, double exponent) {
    return exponent == 2 ? base * base : std::pow(base, exponent);
}

Wide sqrt(const Wide& x);
Wide exp(const Wide& x);
Wide log(const Wide& x);
Wide sin(const Wide& x);
Wide cos(const Wide& x);
Wide tanh(const Wide& x);
Wide floor(const Wide& x);
Wide pow(const Wide& base, const Wide& exponent);
/// The shortest decimal that reads as x: a tenth for 0.1.
Wide asDecimal(double x);

} // namespace math
} // namespace stepscope
