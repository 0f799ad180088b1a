#include "core/experiment/plan.h"
#include "core/solver/solver.h"
#include <cmath>
#include <iostream>

struct Valley : stepscope::Objective { // f = cosh(x − 2) + 5y²
    [[nodiscard]] std::size_t dimension() const override { return 2; }
    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        gradient[0] = std::sinh(x[0] - 2);
        gradient[1] = 10 * x[1];
        return std::cosh(x[0] - 2) + 5 * x[1] * x[1];
    }
};

int main() {
    const stepscope::Problem problem(std::make_shared<Valley>());
    const stepscope::Plan plan({{"method", "nag-c"}, {"a", "1/(4*L)"}}, problem);
    const auto result = solve(problem.objective(), problem.start(), {&plan.method()}, {.iterations = 300});
    std::cout << "x = " << result.point[0] << ", f = " << result.value << "\n";
}
