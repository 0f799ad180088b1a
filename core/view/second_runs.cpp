#include "core/view/second_runs.h"

#include "core/method/flow/integrator.h"
#include "core/solver/oracles.h"

#include <numeric>

namespace stepscope {
namespace {

struct TimedPoint {
    double time = 0;
    Point point;
};

std::vector<TimedPoint> followFlow(const ViewInput& input, const ShownRun& shown, const Projection& project,
                                   const Task& task) {
    // A step turns by at most about half a radian.
    static constexpr int pointsInStep = 6;
    static constexpr std::size_t mostPoints = 200'000;
    const flows::Flow flow = flows::flowOf(shown.plan->settings());
    const double end = shown.rows.time[shown.rows.size - 1] - flow.startTime();
    Vector x = input.problem.start();
    std::vector<TimedPoint> path{{0, project(x)}};
    if (!(end > 0))
        return path;
    Calculus calculus = calculusOf(input.problem.objective(), task);
    flows::Integrator integrator(flow, x, end / static_cast<double>(shown.rows.size - 1), calculus);
    for (std::size_t count = 0, stride = 1; integrator.time() < end;) {
        const Interval step{integrator.time(), integrator.step() ? std::min(integrator.time(), end) : 0};
        if (!calculus.failure().empty())
            break;
        for (int part = 1; part <= pointsInStep; ++part) {
            if (++count % stride != 0)
                continue;
            const double time = step.at(static_cast<double>(part) / pointsInStep);
            integrator.pointAt(time, x);
            path.push_back({time, project(x)});
        }
        if (path.size() < mostPoints)
            continue;
        std::erase_if(path, [odd = true](const TimedPoint&) mutable { return odd = !odd; });
        stride *= 2;
    }
    return path;
}

} // namespace

Path pathOfFlow(const ViewInput& input, const ShownRun& shown, const Projection& project) {
    // Where two points go tells one plane from another.
    Vector probe(input.problem.dimension());
    std::iota(probe.begin(), probe.end(), 1);
    const Point first = project(probe);
    const Point second = project(input.problem.start());
    const auto whole = input.problem.memo().get<std::vector<TimedPoint>>(
        shown.key() +
            valueText(Vector{first.x, first.y, second.x, second.y, static_cast<double>(shown.rows.size)}),
        input.task, [&](const Task& work) { return followFlow(input, shown, project, work); },
        Memo::leastKept);
    Path path;
    for (const auto& [time, point] : *whole)
        if (time <= shown.rows.time[shown.iteration] - shown.rows.time[0])
            path.push_back(point);
    return path;
}

Vector numberOfRule(const ViewInput& input, const ShownRun& shown, const std::string& name,
                    std::size_t count) {
    return *input.problem.memo().get<Vector>(
        joined({"number", name, shown.key()}, " "), input.task, [&](const Task& work) {
            Settings run = shown.run->settings();
            run.set("a", shown.method().scale());
            SolverOptions options = shown.run->options();
            const Plan plan(run, input.problem, {options.iterations, false, name}, work);
            options.iterations = count;
            Vector values;
            const auto note = [&values](const Sample& sample) {
                values.resize(sample.iteration, sample.watched.value_or(notANumber));
                return true;
            };
            solve(input.problem.objective(), input.problem.start(), {&plan.method(), plan.restart(), note},
                  options, work);
            work.throwIfCancelled();
            return values;
        });
}

} // namespace stepscope
