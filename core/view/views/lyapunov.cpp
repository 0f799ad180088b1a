// The view "Lyapunov function". By default it shows the energy V of each run's own theorem (core/theorem). It
// can also show the paper's certificate (core/analysis/lyapunov.cpp): its E along each run, or the "margins"
// of its conditions. A margin says how far the condition is from failing, and is negative where it fails.
#include "core/analysis/energy.h"
#include "core/experiment/worst_function.h"
#include "core/theorem/energy.h"
#include "core/view/curves.h"
#include "core/view/support.h"

#include <algorithm>

namespace stepscope::views {
namespace {

enum class EnergyShown { Proof, Paper, Margins };

struct LyapunovOptions {
    EnergyShown show;
    bool logY;

    static LyapunovOptions read(OptionReader& option) {
        return {.show = option.choice<EnergyShown>(
                    "show", "show",
                    "The margins are for the selected run, each as a share of its condition's terms.",
                    {{EnergyShown::Proof, "proof", "The proof's energy"},
                     {EnergyShown::Paper, "energy", "The paper's certificate: E"},
                     {EnergyShown::Margins, "margins", "The paper's certificate: margins"}}),
                .logY = option.logarithmic("y_scale", "energy axis", true)};
    }
};

constexpr const char* scope =
    "The paper's certificate covers explicit two-step methods whose momentum rises from 0 "
    "as that of NAG-c or FISTA does.";

Figure marginFigure(const ViewInput& input) {
    input.requireOfSelected(Need::Rows);
    const ShownRun& shown = input.selected;
    const auto certificate = shown.analyses(input.task).rows()->certificate(input.smoothness());
    if (!certificate)
        throw DoesNotApply(std::string(scope) + " " + shown.name + " is not one.");
    Figure figure{.x = {"n + 1", "n_plus_1", {}, true, true},
                  .y = {"margin of " + shown.name + " (below 0 fails)", "margin"}};
    const Texts names{"1: B ≥ 0", "2: B rises", "3: B rises slowly enough", "4: the step is small enough"};
    for (std::size_t condition = 0; condition < names.size(); ++condition)
        figure.series.push_back(curveOf(names[condition], {}, static_cast<int>(condition)));
    const auto failedAt = static_cast<std::size_t>(certificate->failedAt);
    std::vector<std::size_t> rows =
        spreadIntegers(0, std::max(shown.run->options().iterations, 4 * failedAt), 160);
    // A condition may fail at a single n, which the samples would miss. So the n around it are added.
    for (std::size_t n = std::max<std::size_t>(failedAt, 1) - 1; n <= failedAt + 2; ++n)
        if (const auto place = std::ranges::lower_bound(rows, n); place != rows.end() && *place != n)
            rows.insert(place, n);
    const Momentum momentum = momentumOf(shown.method()).value();
    for (const std::size_t n : rows) {
        const LyapunovTerms terms =
            lyapunovTerms(shown.method(), momentum, input.smoothness(), static_cast<double>(n));
        for (std::size_t condition = 0; condition < names.size(); ++condition)
            figure.series[condition].points.push_back({static_cast<double>(n + 1), terms.margins[condition]});
    }
    figure.guides.push_back({false, 0, {ink::plain, Stroke::Dashed, 0.5}});
    fitAxes(figure);
    return figure;
}

constexpr std::size_t mostEnergies = 200'000;

const Minimum& requireMinimiser(const ViewInput& input) {
    const auto& minimum = input.problem.minimum(input.task);
    if (!minimum || minimum->point.empty())
        throw DoesNotApply("The energy needs the minimiser x*, but " +
                           (minimum ? "only f* is known" : input.problem.whyNoMinimum(input.task)) +
                           ". The margins can still be shown.");
    return *minimum;
}

Figure proofFigure(const ViewInput& input, bool logarithmic) {
    // Once V has fallen this far, the error of x* and of the values is all that is left of it.
    static constexpr double roundingOfEnergy = 1e-12;
    const Problem& problem = input.problem;
    requireMinimiser(input);
    const std::size_t iterations = std::min(input.request.study.options().iterations, mostEnergies);
    Figure figure{.x = {"iteration", "iteration", {0, static_cast<double>(iterations)}, false, true},
                  .y = {"the proof's energy V", "E", {}, logarithmic}};
    const auto whole = std::make_shared<Figure>(Figure{.x = figure.x, .y = figure.y});
    Texts uncovered;
    double ceiling = 0;
    for (const ShownRun& shown : input.runs) {
        const auto found = shown.report(problem, input.task).theorem(convexityOf(problem, input.task));
        if (!found || shown.run->options().sampling.noisy()) {
            uncovered.push_back(shown.name);
            continue;
        }
        const auto curve = problem.memo().get<theorem::EnergyCurve>(
            shown.key(), input.task,
            [&](const Task& task) {
                return theorem::energyAlongRun((*found)->energy(task), problem, iterations, task);
            },
            Memo::leastKept);
        const Vector& energies = curve->energies;
        const double first = energies.empty() ? 0 : energies.front();
        const auto kept = std::ranges::find_if(
            energies, [first](double energy) { return std::abs(energy) < roundingOfEnergy * first; });
        const LongSeries series{curve->iterations.data(), energies.data(),
                                static_cast<std::size_t>(kept - energies.begin())};
        ceiling = std::max(ceiling, first * (logarithmic ? 1e3 : 2));
        figure.series.push_back(
            curveOf(shown.name,
                    thinned(series, input.zoom ? input.zoom->x : figure.x.range, false, input.request.width),
                    shown.colour));
        whole->series.push_back({shown.name});
        for (std::size_t i = 0; !input.request.interactive && i < energies.size(); ++i)
            whole->series.back().points.push_back({curve->iterations[i], energies[i]});
    }
    if (figure.series.empty())
        throw DoesNotApply("No visible run has a theorem, which needs exact gradients. The line \"Always\" "
                           "on the method card says more.");
    figure.numbers = [whole](const TextSink& sink, const std::optional<Box>& visible, const Task& task) {
        whole->writeNumbers(sink, visible, task);
    };
    if (!uncovered.empty())
        figure.notes.push_back("No theorem covers " + listed(uncovered, "or") + ".");
    if (problem.convexity(input.task) != Convexity::Convex ||
        !problem.doubtAboutSmoothness(input.task).empty())
        figure.notes.emplace_back("f is not known to be convex with this L, so V may rise.");
    fitAxes(figure, ceiling > 0 ? ceiling : infinity);
    addCursorGuide(figure, input, input.navigation.cursor.value_or(0));
    return figure;
}

Figure energyFigure(const ViewInput& input, bool logarithmic) {
    const auto certificateOf = [&input](const ShownRun& shown) {
        // E is made of the points of the gradients, which a run with an output does not record.
        return measuresOutput(shown.method())
                   ? std::nullopt
                   : shown.analyses(input.task).rows()->certificate(input.smoothness());
    };
    if (std::ranges::none_of(input.runs,
                             [&](const ShownRun& shown) { return certificateOf(shown).has_value(); }))
        throw DoesNotApply(
            std::ranges::any_of(input.runs,
                                [](const ShownRun& shown) { return measuresOutput(shown.method()); })
                ? "E(n) is made of the points handed to grad, which a rule with an output does not record. "
                  "Clear the output to see it."
                : std::string(scope) + " No visible run is one.");
    if (input.problem.term() != nullptr)
        throw DoesNotApply("E(n) is for an objective without a term. The margins can still be shown.");
    const Minimum& minimum = requireMinimiser(input);
    SolverOptions options = input.request.study.options();
    options.iterations = std::min<std::size_t>(options.iterations, mostEnergies);
    Figure figure{.x = {"iteration", "iteration", {0, static_cast<double>(options.iterations)}, false, true},
                  .y = {"the paper's energy E", "E", {}, logarithmic}};
    const auto whole = std::make_shared<Figure>(Figure{.x = figure.x, .y = figure.y});
    Texts uncovered;
    double ceiling = 0;
    for (const ShownRun& shown : input.runs) {
        const auto certificate = certificateOf(shown);
        if (!certificate) {
            uncovered.push_back(shown.name);
            continue;
        }
        const auto energies =
            input.problem.memo().get<Vector>("E " + shown.key(), input.task, [&](const Task& task) {
                return lyapunovEnergies(input.problem.objective(), input.problem.start(), minimum,
                                        {&shown.method(), shown.plan->restart()}, certificate->r, options,
                                        task);
            });
        ceiling = std::max(ceiling, energies->front() * (figure.y.logarithmic ? 1e3 : 2));
        figure.series.push_back(
            curveOf(shown.name,
                    thinned({nullptr, energies->data(), energies->size()},
                            input.zoom ? input.zoom->x : figure.x.range, false, input.request.width),
                    shown.colour));
        if (certificate->failedCondition)
            figure.series.back().legend += " (fails the paper's conditions)";
        if (shown.plan->restart() != Restart::None)
            figure.series.back().legend += " (E starts anew at each restart)";
        whole->series.push_back({shown.name});
        for (std::size_t i = 0; !input.request.interactive && i < energies->size(); ++i)
            whole->series.back().points.push_back({static_cast<double>(i), (*energies)[i]});
    }
    figure.numbers = [whole](const TextSink& sink, const std::optional<Box>& visible, const Task& task) {
        whole->writeNumbers(sink, visible, task);
    };
    if (!uncovered.empty())
        figure.notes.push_back("The paper's certificate does not cover " + listed(uncovered, "or") + ".");
    if (input.problem.convexity(input.task) != Convexity::Convex)
        figure.notes.emplace_back("f is not known to be convex, so E may rise.");
    fitAxes(figure, ceiling > 0 ? ceiling : infinity);
    addCursorGuide(figure, input, input.navigation.cursor.value_or(0));
    return figure;
}

} // namespace

ViewKind lyapunov() {
    return viewOf<LyapunovOptions>({"lyapunov",
                                    "Lyapunov function",
                                    "The energy that never rises, by which a run is proved to converge.",
                                    {.cursor = true, .analysis = Need::Rows}},
                                   [](const ViewInput& input, const LyapunovOptions& options) {
                                       if (options.show == EnergyShown::Margins)
                                           return marginFigure(input);
                                       return options.show == EnergyShown::Proof
                                                  ? proofFigure(input, options.logY)
                                                  : energyFigure(input, options.logY);
                                   });
}

} // namespace stepscope::views
