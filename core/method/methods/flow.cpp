// A flow as a method. Its iteration n is the point at the time t0 + h_0 + … + h_(n−1), so its schedule only
// chooses where it is sampled.
#include "core/method/capabilities.h"
#include "core/method/catalogue.h"
#include "core/method/flow/integrator.h"
#include "core/method/typed_names.h"

#include <algorithm>
#include <utility>

namespace stepscope::methods {
namespace {

/// From one sample to the next. More would take minutes on the smallest problem.
constexpr std::size_t mostStepsToSample = 10'000'000;

class FlowIteration final : public Iteration {
public:
    FlowIteration(flows::Flow flow, const Method& method, const IterationSetup& setup)
        : flow_(std::move(flow)), method_(method), calculus_(*setup.calculus),
          point_(setup.start.begin(), setup.start.end()), previous_(point_), gradient_(point_.size()) {}

    [[nodiscard]] Evaluation pending() override { return {point_, gradient_}; }
    Evaluation accept(const Evaluation& evaluated) override { return evaluated; }
    [[nodiscard]] std::span<const double> previousPoint() override { return previous_; }
    [[nodiscard]] std::size_t n() const override { return n_; }
    [[nodiscard]] double time() const override { return flow_.startTime() + elapsed_; }

    void advance() override {
        previous_ = point_;
        elapsed_ += method_.scale() * std::get<0>(method_.schedule().step)(static_cast<double>(n_++));
        if (!(elapsed_ >= last_ && elapsed_ < infinity))
            calculus_.fail("its schedule has a step that is negative or not finite");
        if (std::exchange(last_, elapsed_) == elapsed_ || !calculus_.failure().empty())
            return;
        if (!integrator_)
            integrator_.emplace(flow_, point_, elapsed_, calculus_);
        for (std::size_t steps = 0; integrator_->time() < elapsed_; ++steps) {
            if (steps == mostStepsToSample)
                calculus_.fail("its integration needs more than " + countText(mostStepsToSample, "step") +
                               " to reach t = " + roundedText(time()));
            if (!calculus_.failure().empty() || !integrator_->step())
                return;
        }
        integrator_->pointAt(elapsed_, point_);
    }

private:
    flows::Flow flow_;
    const Method& method_;
    Calculus& calculus_;
    std::optional<flows::Integrator> integrator_;
    Vector point_;
    Vector previous_;
    Vector gradient_;
    std::size_t n_ = 0;
    double elapsed_ = 0;
    double last_ = 0;
};

void deriveFlowDefaults(Settings& run, const Constants& constants) {
    if (run.has("of") && !run.has(flows::followedStep))
        throw InputError("of", "a flow can follow another run only within an experiment");
    const flows::FlowEquation equation = flows::equationOf(run);
    const Names own = run.valueOr("parameters", Names());
    const Texts names = equation.names();
    const auto reads = [&](const std::string& name) {
        return std::ranges::count(names, name) > 0 && !own.contains(name);
    };
    if (reads("m") && equation.inertia && equation.inertia->uses("m"))
        throw InputError(
            "equation",
            "m is a mass here, and not the objective's least curvature; give its value in \"parameters\"");
    if (reads("m"))
        run.set("m", constants.strongConvexity());
    if (reads("L"))
        run.set("L", constants.smoothness());
    if (run.has("of"))
        run.setIfMissing("a", run.number(flows::followedStep));
    run.setIfMissing("a", flows::flowOf(run).hasInertia() ? "1/sqrt(L)" : "1/L");
}

Recurrence flowRecurrence(const Settings& run) {
    const Lack noSteps{
        "a flow solves its equation exactly, so the verdicts on a method's steps do not apply"};
    if (run.has(flows::whyNotFollowed))
        return rowlessRecurrence({{Lack{run.text(flows::whyNotFollowed)}, noSteps, noSteps, noSteps}});
    const flows::Flow flow = flows::flowOf(run);
    static_cast<void>(flow.firstMoment(run.valueOr("a", 1.0)));
    const auto start = [flow](const Method& method, const IterationSetup& setup) {
        return std::make_unique<FlowIteration>(flow, method, setup);
    };
    return rowlessRecurrence(Procedure::onlyRun({.start = start,
                                                 .vectors = flows::Integrator::vectors,
                                                 .linearWithProx = false,
                                                 .calculusFor = "a flow"},
                                                noSteps));
}

} // namespace

MethodKind flow() {
    Parameter names = typedNamesParameter();
    names.onlyWithout = "of";
    return {.key = "flow",
            .label = "Flow",
            .help = "The exact solution of a differential equation, such as the gradient flow. The step a is "
                    "the time from one iteration to the next.",
            .parameters = {{.key = "equation",
                            .label = "equation",
                            .help = "In plain text or LaTeX, such as x'' + r/t x' + ∇f(x) = 0. It may have a "
                                    "term in ∇²f(x) x', and may read t, L, m and names of your own.",
                            .kind = ValueKind::Code,
                            .fallback = std::string(flows::gradientFlow),
                            .onlyWithout = "of"},
                           names,
                           {.key = "of",
                            .label = "flow of",
                            .help = "The name of another run. This flow then has that method's own equation, "
                                    "and follows its sliders.",
                            .kind = ValueKind::Text,
                            .advanced = true},
                           {.key = "t0",
                            .label = "first time",
                            .help = "The time t at which the flow starts, at rest.",
                            .fallback = 0.0,
                            .advanced = true}},
            .deriveDefaults = deriveFlowDefaults,
            .recurrence = flowRecurrence,
            .isFlow = true};
}

} // namespace stepscope::methods
