#include "core/analysis/energy.h"

#include "core/analysis/lyapunov.h"

namespace stepscope {

Vector lyapunovEnergies(const Objective& objective, std::span<const double> start, const Minimum& minimum,
                        const Runner& runner, double r, const SolverOptions& options, const Task& task) {
    Momentum momentum = momentumOf(*runner.method).value_or(Momentum());
    momentum.r = r;
    Vector energies;
    // x_n, with its value and gradient. The sample holds x_{n+1}.
    Vector point(start.size());
    Vector gradient(start.size());
    double value = 0;
    const auto remember = [&](const Sample& sample) {
        point.assign(sample.point.begin(), sample.point.end());
        gradient.assign(sample.gradient.begin(), sample.gradient.end());
        value = sample.value;
    };
    const Observer observer = [&](const Sample& sample) {
        if (sample.n == 0)
            remember(sample);
        const auto n = static_cast<double>(sample.n);
        const LyapunovTerms terms = quickLyapunovTerms(*runner.method, momentum, 1, n);
        double squares = 0;
        for (std::size_t i = 0; i < point.size(); ++i) {
            const double z = terms.moveWeight * (sample.point[i] - point[i]) +
                             terms.gradientTerm * gradient[i] + r * (sample.point[i] - minimum.point[i]);
            squares += z * z;
        }
        energies.push_back((terms.weight * (value - minimum.value)) + (squares / 2));
        remember(sample);
        task.report(static_cast<double>(sample.iteration) / static_cast<double>(options.iterations));
        return true;
    };
    task.report("Following E(n)", 0);
    solve(objective, start, {runner.method, runner.restart, observer}, options, task);
    task.throwIfCancelled();
    return energies;
}

} // namespace stepscope
