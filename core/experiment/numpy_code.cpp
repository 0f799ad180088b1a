#include "core/experiment/numpy_code.h"

#include "core/analysis/own_clock.h"
#include "core/experiment/as_rule.h"
#include "core/method/capabilities.h"
#include "core/method/rule/numpy_formula.h"
#include "core/method/rule/numpy_rule.h"

#include <algorithm>

namespace stepscope {
namespace {

/// Each is written only if the code calls it. One may call those below it.
constexpr std::array<std::pair<const char*, const char*>, 7> numpyHelpers{
    {{"settle(", R"(    def settle(point, *vectors):
        """The proximal form: wherever the newest gradient went, a subgradient at the next point goes too.
        The last entry of each vector is its weight on that gradient."""
        t = -point[-1]
        if t > 0:
            moved = prox(point[:-1].copy(), t)
            subgradient = (point[:-1] - moved)/t
            point[:] = np.append(moved, 0)
            for vector in vectors:
                vector[:] = np.append(vector[:-1] + vector[-1]*subgradient, 0)
        return point[:-1].copy()
)"},
     {"prox_f(", R"(    def prox_f(z, t):
        """The x with x = z - t*grad(x), by Newton's method."""
        x = z
        for _ in range(100):
            miss = x - z + t*grad(x)
            move = np.linalg.solve(np.eye(x.size) + t*hessian_at(x), miss)
            for _ in range(60):
                if np.linalg.norm(x - move - z + t*grad(x - move)) < np.linalg.norm(miss):
                    break
                move = move/2
            else:
                break
            x = x - move
        return x
)"},
     {"line_minimum(", R"(    def line_minimum(x, d):
        """The t >= 0 at which the slope of f(x + t*d) turns positive, by bisection."""
        low, high = 0.0, 1e-8
        while np.vdot(grad(x + high*d), d) < 0:
            low, high = high, 2*high
        for _ in range(100):
            middle = (low + high)/2
            low, high = (middle, high) if np.vdot(grad(x + middle*d), d) < 0 else (low, middle)
        return low
)"},
     {"solved(", R"(    def solved(matrix, v):
        """NaN if there is no solution."""
        found = np.linalg.lstsq(matrix, v, rcond=None)[0]
        return found if np.linalg.norm(matrix @ found - v) <= 1e-6*np.linalg.norm(v) else v*np.nan
)"},
     {"hessian_at(", R"(    def hessian_at(x):
        """Without hessian(x), this takes differences of the gradient, which are good to about 12 digits."""
        if hessian is not None:
            return hessian(x)
        width = 1e-3*(1 + np.max(np.abs(x)))
        return np.array([(45*(grad(x + u) - grad(x - u)) - 9*(grad(x + 2*u) - grad(x - 2*u))
                          + grad(x + 3*u) - grad(x - 3*u))/(60*width) for u in width*np.eye(x.size)])
)"},
     {"theta(", R"(    thetas = [1.0]

    def theta(i):
        while len(thetas) <= i + 1e-9:
            thetas.append((1 + np.sqrt(1 + 4*thetas[-1]**2))/2)
        return thetas[int(i + 1e-9)]
)"},
     {"silver(", R"(    def silver(i):
        twos = ((i + 1) & -(i + 1)).bit_length() - 1
        return 1 + (1 + np.sqrt(2))**(twos - 1)
)"}}};

/// The lines that take the points from the generator, and restart it.
std::string driverLines(const Plan& plan, const rules::NumpyRule& rule, double smoothness) {
    const auto startFrom = [&rule](const std::string& point) {
        return "method(" + (rule.isProximalForm ? "np.append(" + point + ", 0)" : point) + ")";
    };
    const std::string first = plan.underTerm() ? "    start = prox(np.array(x0, dtype=float), 0.0)\n"
                                               : "    start = np.array(x0, dtype=float)\n";
    const std::size_t period = restartPeriodOf(plan.method());
    if (period == 0 && plan.restart() == Restart::None)
        return first + "    return np.array(list(itertools.islice(" + startFrom("start") +
               ", iterations + 1)))\n";
    const std::string step = "1/" + rules::numpyNumber(smoothness);
    const std::string uphill =
        plan.underTerm() ? "point - prox(point - " + step + "*grad(point), " + step + ")" : "grad(point)";
    const bool byValue = period == 0 && plan.restart() == Restart::Function;
    const std::string due = period > 0 ? "count == " + std::to_string(period)
                            : byValue  ? "count > 0 and value > previous"
                                       : "count > 0 and np.vdot(" + uphill + ", point - previous) > 0";
    const std::string value = plan.underTerm() ? "f(point) + (term(point) if term else 0)" : "f(point)";
    return first + "    run, count, found" + (period > 0 ? "" : ", previous") + " = " + startFrom("start") +
           ", 0, []" + (period > 0 ? "" : ", None") + "\n    while len(found) <= iterations:\n        point" +
           (rule.yieldsPairs ? ", shown" : "") + " = next(run)\n        found.append(" +
           (rule.yieldsPairs ? "shown" : "point") + ")\n" +
           (byValue ? "        value = " + value + "\n" : "") + "        if " + due +
           ":\n            run, count = " + startFrom("point") +
           ", 0\n            next(run)\n        count += 1\n" +
           (period > 0 ? ""
            : byValue  ? "        previous = value\n"
                       : "        previous = point\n") +
           "    return np.array(found)\n";
}

/// Adds the helpers, the comment and the signature, which depend on what the body needs.
std::string numpyFile(const std::string& name, std::string body, bool term) {
    for (const auto& [call, code] : numpyHelpers)
        if (body.find(call) != std::string::npos)
            body.insert(0, std::string(code) + "\n");
    const auto needs = [&body](const char* text) { return body.find(text) != std::string::npos; };
    Texts remarks{"Returns iterations 0 to `iterations`, one in each row. Each gradient is one iteration."};
    if (needs(" f(") || needs("(f("))
        remarks.emplace_back("f(x) gives the value of the objective.");
    remarks.emplace_back(term ? "prox(v, t) minimises r(x) + |x - v|^2/(2t), for the term r."
                              : "The experiment has no term, so prox is not used.");
    if (needs("term(point)"))
        remarks.emplace_back("The restart goes by f(x) + term(x), where term(x) gives the value of r.");
    // Python looks for the name of an encoding in the first two lines, so they hold no text of the user's.
    return "import itertools\n\nimport numpy as np\n\n\n" +
           rules::asPythonComment(name + ", as Stepscope runs it.") +
           "def points(grad, x0, iterations, f=None, prox=None" +
           (needs("term(point)") ? ", term=None" : "") + (needs("hessian_at(") ? ", hessian=None" : "") +
           "):\n    \"\"\"" + joined(remarks, "\n    ") + "\"\"\"\n" + body;
}

} // namespace

Capability<std::string> numpyCodeOf(const RunRecord& run, const Problem& problem, const std::string& name,
                                    const Task& task) {
    const auto plan = run.plan();
    const Method& method = plan->method();
    if (run.leftOut())
        return Lack{run.whyLeftOut()};
    if (plan->hasHistory())
        return Lack{"it starts from earlier points that are given"};
    if (isDefinedByRows(method) &&
        rowsKeepingMinimiser(method, run.options().iterations, task) < run.options().iterations)
        return Lack{"it moves off a minimiser"};
    const auto rule = ruleSpelledOut(*plan);
    if (!rule)
        return Lack{"it is neither a rule nor a multistep method"};
    rules::NumpySetting setting{{{"a", method.scale()}},
                                plan->options().schedule->schedule(plan->settings()),
                                isDefinedByRows(method) ? method.steps() - 1 : 0,
                                plan->underTerm(),
                                plan->restart() != Restart::None || restartPeriodOf(method) > 0};
    for (const char* const constant : {"L", "m", "f_star", "N"})
        if (plan->settings().has(constant) && (constant[0] != 'N' || isDefinedByRows(method)))
            setting.given[constant] = plan->settings().number(constant);
    const auto written = rules::numpyRuleOf(*rule, setting);
    if (!written)
        return written.lack();
    const bool needsSmoothness = plan->underTerm() && plan->restart() == Restart::Gradient;
    return numpyFile(name + (run.options().sampling.noisy() ? ", without its noise" : ""),
                     "    def method(x):\n        " + joined(written->lines, "\n        ") + "\n\n" +
                         driverLines(*plan, *written, needsSmoothness ? problem.positiveSmoothness(task) : 1),
                     plan->underTerm());
}

} // namespace stepscope
