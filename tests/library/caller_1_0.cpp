// A program written against release 1.0, which uses every header that it installed. It must build and pass
// against every later release, so never edit it: what a later release adds belongs in a file of its own.
#include "core/analysis/absolute_stability.h"
#include "core/analysis/limit.h"
#include "core/analysis/lyapunov.h"
#include "core/analysis/order.h"
#include "core/analysis/report.h"
#include "core/analysis/worst_case.h"
#include "core/analysis/zero_stability.h"
#include "core/base/input_error.h"
#include "core/base/lazy.h"
#include "core/base/memory.h"
#include "core/base/numbers.h"
#include "core/base/parameter.h"
#include "core/base/settings.h"
#include "core/base/task.h"
#include "core/base/text.h"
#include "core/experiment/plan.h"
#include "core/method/catalogue.h"
#include "core/method/method.h"
#include "core/method/row.h"
#include "core/numerics/evaluation.h"
#include "core/numerics/geometry.h"
#include "core/numerics/polynomial.h"
#include "core/objective/catalogue.h"
#include "core/objective/objective.h"
#include "core/objective/problem.h"
#include "core/solver/solver.h"
#include "core/solver/step_search.h"
#include "core/solver/stepper.h"

#include <qd/qd_real.h>

#include <cmath>
#include <iostream>

using namespace stepscope;

namespace {

int checks = 0;
int failures = 0;

void check(bool holds, int line) {
    ++checks;
    if (holds)
        return;
    ++failures;
    std::cout << "The check on line " << line << " fails.\n";
}

#define CHECK(...) check((__VA_ARGS__), __LINE__)

bool near(double actual, double expected, double tolerance = 1e-9) {
    return std::abs(actual - expected) <= tolerance;
}

template <class Error, class Work>
bool throws(const Work& work) {
    try {
        work();
    } catch (const Error&) {
        return true;
    }
    return false;
}

/// (x − 1)²/2 + 2y² + 3, with only what must be written.
struct Bowl : Objective {
    [[nodiscard]] std::size_t dimension() const override { return 2; }
    double evaluate(std::span<const double> x, std::span<double> gradient) const override {
        gradient[0] = x[0] - 1;
        gradient[1] = 4 * x[1];
        return ((x[0] - 1) * (x[0] - 1) / 2) + (2 * x[1] * x[1]) + 3;
    }
};

/// The same, with everything that may be.
struct KnownBowl : Bowl {
    void evaluateAll(std::span<Evaluation> points, const Task& task) const override {
        Objective::evaluateAll(points, task);
    }
    [[nodiscard]] LinearMap hessianAt(std::span<const double> /*x*/, const Task& /*task*/) const override {
        return [](std::span<const double> in, std::span<double> out) {
            out[0] = in[0];
            out[1] = 4 * in[1];
        };
    }
    [[nodiscard]] Traits traits() const override {
        return {true, true, false, false, 4, std::nullopt, "a bowl", {"mind it"}};
    }
    [[nodiscard]] Vector defaultStart() const override { return {3, 1}; }
    [[nodiscard]] double smoothness(std::span<const double> /*start*/, const Task& /*task*/) const override {
        return 4;
    }
    [[nodiscard]] double leastCurvature(std::span<const double> /*start*/,
                                        const Task& /*task*/) const override {
        return 1;
    }
    [[nodiscard]] std::optional<Minimum> exactMinimum() const override { return Minimum{3, {1, 0}, false}; }
    [[nodiscard]] std::optional<Vector> knownEigenvalues(std::span<const double> /*x*/) const override {
        return Vector{4, 1};
    }
};

/// A visitor with no fallback stops compiling if `Value` gains an alternative.
struct Kind {
    int operator()(const bool& /*flag*/) const { return 0; }
    int operator()(const double& /*number*/) const { return 1; }
    int operator()(const std::string& /*text*/) const { return 2; }
    int operator()(const Vector& /*numbers*/) const { return 3; }
    int operator()(const Texts& /*texts*/) const { return 4; }
    int operator()(const Names& /*names*/) const { return 5; }
};

void useTextAndNumbers() {
    CHECK(exactText(0.1) == "0.1" && roundedText(3.14159, 3) == "3.14" && rounded(3.14159, 2) == 3.1);
    CHECK(countText(1200) == "1,200" && countText(1, "row") == "1 row" && subscript(12) == "₁₂");
    CHECK(bytesText(4.1e9) == "4.1 GB" && parseNumber(".5") == 0.5 && parseCommaNumber("0,5") == 0.5);
    std::string_view words = " one two";
    CHECK(takeWord(words) == "one" && trimmed(words) == "two" && lowered("AB") == "ab" && isBlank(' ') &&
          isDigit('7'));
    CHECK(joined({"a", "b"}, "-") == "a-b" && listed({"a", "b"}, "or", 5) == "a or b" &&
          inQuotes("a") == "\"a\"");
    CHECK(suggestion("metod", {"method"}).find("method") != std::string::npos);

    Interval range{1, 100};
    range.include(200);
    CHECK(range == Interval{1, 200} && range.width() == 199 && range.centre() == 100.5 && range.contains(2) &&
          !range.empty());
    CHECK(near(Interval{1, 100}.at(0.5, true), 10) && near(range.fractionOf(100.5), 0.5) &&
          range.padded(0.1).low < 1);
    CHECK(Interval{0, 1}.samples(3) == Vector{0, 0.5, 1} && spreadIntegers(1, 3, 9).size() == 3);
    CHECK(std::isinf(infinity) && std::isnan(notANumber) && epsilon > 0);

    Buffer<double> buffer(alignedLength(3));
    buffer[2] = 5;
    freeAligned(allocateAligned(8));
    CHECK(buffer.data()[2] == 5 && availableMemory() > 0 &&
          throws<InputError>([] { requireMemory(1e30, "a test"); }));
}

void useSettings() {
    Settings settings{{"flag", true}, {"size", 3.0}, {"word", "yes"}};
    settings.set("list", Texts{"a"});
    settings.setIfMissing("size", 9.0);
    CHECK(std::variant_size_v<Value> == 6 && std::visit(Kind(), *settings.find("list")) == 4 &&
          valueText(true) == "true");
    CHECK(settings.flag("flag") && settings.number("size") == 3 && settings.count("size") == 3 &&
          settings.is("word", "yes"));
    CHECK(settings.text("none").empty() && !settings.flag("none") && settings.texts("list").size() == 1);
    CHECK(*settings.get<double>("size") == 3 && settings.valueOr("none", 2.0) == 2 &&
          !settings.without({"size"}).has("size"));
    settings.erase("list");
    CHECK(std::distance(settings.begin(), settings.end()) == 3 && !settings.fingerprint().empty() &&
          settings != Settings());

    const Parameter size{"size", "Size", "Help", ValueKind::Integer, 2.0,   {0, 10},
                         false,  {1, 5}, false,  {{"auto", "Auto"}}, false, true,
                         "",     "other"};
    const Parameters parameters = Parameters{positive(size)} + Parameters{{"other"}};
    CHECK(size.advanced && size.appliesTo(settings) && findParameter(parameters, "other") == &parameters[1]);
    CHECK(withDefaults(parameters, {}).number("size") == 2 &&
          withoutStrayKeys(parameters, settings) == Settings{{"size", 3.0}});
    CHECK(throws<InputError>([&] { checkValue(size, 11.0); }) &&
          throws<InputError>([&] { checkSettings(parameters, settings); }));
    CHECK(choicesOf(parameters)[0].label == "Size" && entryOf(parameters, "size", "key").help == "Help");

    try {
        within(Field{Section::Run, 1, "a"}, [] { throw InputError("is wrong").atElement(2).atColumn(3); });
    } catch (InputError& error) {
        CHECK(error.field() == Field{Section::Run, 1, "a"} && error.cause() == "is wrong" &&
              error.element() == 2 && error.column() == 3);
        CHECK(std::string(error.inKey("b").inSection(Section::View).atPlace("file", 4).what())
                  .starts_with("file:4"));
    }
    CHECK(std::string(InputError::inFile("file", 2, "bad").what()) == "file:2: bad" &&
          InputError("key", "bad").field().key == "key");
}

void useTasks() {
    Task task;
    task.report("Working", 0.25);
    task.report(0.5);
    task.setPaused(true);
    const Progress progress = task.progress();
    CHECK(task.paused() && progress.stage == "Working" && progress.fraction == 0.5);
    const Lazy<int> lazy;
    CHECK(lazy.peek() == nullptr && lazy.get(task, [] { return 1; }) == 1 &&
          lazy.get(task, [] { return 2; }) == 1);
    const Memo memo;
    CHECK(!memo.peek<int>("key") && *memo.get<int>("key", task, [] { return 3; }) == 3 &&
          *memo.peek<int>("key") == 3);
    task.cancel();
    task.waitWhilePaused();
    CHECK(task.cancelled() && throws<Cancelled>([&task] { task.throwIfCancelled(); }) &&
          !Task::unwatched().cancelled());
}

void useNumerics() {
    const Polynomial polynomial{2, {2.0, -3.0, 1.0}};
    CHECK(polynomial.at(1) == 0.0 && polynomial.roots().size() == 2 && near(polynomial.rootModulus(), 2) &&
          polynomial.rootsWithin(3));
    Grid grid({0, 1}, {0, 1}, 0);
    sampleGrid(grid, [](Point at) { return at.x; });
    const Path contour = contourOf(grid, 0.25);
    Box box{{0, 0}, {0, 0}};
    box.include(contour.front());
    CHECK(grid.at(1, 0) == 1 && near(box.x.high, 0.25) && std::isnan(contour.back().x) &&
          std::isnan(pathBreak.y));
}

/// Heavy ball with momentum ½ on constant steps, from the caller's own code.
Method ownMethod() {
    const auto fill = []<class T>(const StepInputs<T>& /*inputs*/, RowOf<T>& row) {
        row.alpha = {0.5, -1.5};
        row.beta[1] = 1.0;
    };
    const auto step = []<class T>(const T& /*n*/) { return T(1.0); };
    const auto change = []<class T>(const T& /*n*/) { return StepChange<T>{1.0, 0.0}; };
    const auto form = [] { return TypedForm{{"0.5", "-1.5"}, {"0", "1"}, {}, ""}; };
    return {Recurrence{2, 0, false, {fill, fill}, form}, Schedule{{step, step}, {change, change}, "1", {}},
            0.25};
}

void useMethods(const Problem& problem) {
    const Task& task = Task::unwatched();
    const Settings run{
        {"method", "nag-c"}, {"restart", "function"}, {"name", "Mine"}, {"search_range", Vector{1, 2}}};
    const Plan plan(run, problem, task);
    CHECK(plan.settings().number("a") == 1.0 / 16 && plan.restart() == Restart::Function && !plan.typed());
    CHECK(plan.searchRange() == Interval{1, 2} && Plan(plan, 0.5).method().scale() == 0.5 &&
          !numericalSettings(run).has("name"));
    CHECK(plan.limit(task).exists() && plan.report(problem, task).certificate->holds());
    CHECK(Plan({{"method", "custom"}, {"alpha", Vector{-1}}, {"beta", Vector{1}}}, problem).typed());

    const Method& method = plan.method();
    const Row row = method.row(3);
    const StepInputs<double> inputs = method.inputsAt(3.0, 1);
    CHECK(method.steps() == 2 && !method.implicit() && near(row.alpha[0], 0.5) && near(row.gamma(1), 6) &&
          row.step == 7);
    CHECK(near(inputs.w(), 7.0 / 6) && near(inputs.e(), 1.0 / 7) &&
          method.recurrence().row(inputs).beta == row.beta);
    CHECK(near(to_double(method.rowAt(Wide(3.0)).alpha[0]), 0.5) && method.schedule().formula == "n+offset" &&
          mostSteps == 8);
    checkRows(method, 10, task);
    CHECK(canMove(method) && method.withScale(2).scale() == 2 &&
          method.recurrence().typedForm().alpha.size() == 2);

    const MethodKind& kind = methodKindOf(run);
    const Method rebuilt(kind.recurrence(plan.settings()), scheduleKindOf(run).schedule(plan.settings()), 1);
    CHECK(kind.key == "nag-c" && kind.scale == "1/(4*L)" && rebuilt.row(3).beta == row.beta);
    Settings tuned{{"method", "nag-sc"}};
    methodKindOf(tuned).deriveDefaults(tuned, Constants{[] { return 9.0; }, [] { return 1.0; }});
    const MethodKind mine{"mine", "Mine", "Help", {}, "constant", "1/L", {}, kind.recurrence};
    const ScheduleKind steps{"mine", "Mine", {}, scheduleCatalogue().front().schedule};
    CHECK(tuned.number("momentum") == 0.5 && methodCatalogue().size() >= 13 && mine.scale == "1/L" &&
          steps.schedule({}).formula == "1");
}

void useAnalyses(const Method& nagC) {
    const Task& task = Task::unwatched();
    const Limit limit = limitOf(ownMethod());
    CHECK(limit.exists() && limit.alpha == Tendency::Settles &&
          near(realIntervalLeft(limit.characteristic), -3));
    CHECK(!Limit{Tendency::Grows, Tendency::Wanders, {}}.whyNot().empty() &&
          characteristicAt(ownMethod(), 5).rho[0] == 0.5);
    const Characteristic euler{1, {-1, 1}, {1}};
    CHECK(near(rootModulus(euler, -0.5), 0.5) && isStableAt(euler, -1) && hasRootOutside(euler, -3) &&
          wedgeAngle(euler) == 0);
    CHECK(polynomialAt(euler, -1).degree == 1 && near(std::abs(locusAt(euler, 1) + 1.0), 1) &&
          near(*stableReach(limit), 3));
    CHECK(absoluteStability(limit, 1) == AbsoluteStability::Stable &&
          verdictKey(AbsoluteStability::NoLimit) == "no-limit");

    const Order order = orderOf(ownMethod());
    CHECK(order.ownGrid == 0 && order.anyGrid == 0 && near(*order.stretch, 2) &&
          Order{1, 1, std::nullopt}.ownGrid == 1);
    CHECK(zeroStability(ownMethod(), limit, task) == ZeroStability::Uniform &&
          verdictKey(ZeroStability::EachStart) == "each-start");
    const auto [norms, bound] = companionProducts(nagC, 10, task);
    CHECK(!norms.empty() && near(bound, 11.05, 0.005));

    const std::optional<Certificate> certificate = certify(nagC, 4);
    CHECK(lyapunovFriction(nagC) == 2.0 && certificate->holds() && !certificate->failedCondition &&
          !certify(ownMethod(), 4));
    CHECK(certificate->r == 2 && near(certificate->largestReach, 0.25) &&
          near(certificate->rateConstant, 16));
    const LyapunovTerms terms = lyapunovTerms(nagC, 2, 4, 10);
    CHECK(near(terms.weight, 30) && near(terms.gradientTerm, 2.5) && terms.margins[1] > 0 &&
          near(terms.weightGrowth, 0.25));
    CHECK(near(quickLyapunovTerms(nagC, 2, 4, 10).largestReach, 0.25) &&
          !Certificate{2, 4, 0, 0.25, 4}.holds());
    CHECK(near(worstCases(nagC, 4, {10}, task)[0], 4 * 4.07856e-3, 1e-7) &&
          near(worstCaseFloor(2, 1), 1.0 / 9));

    const Report report = analyse(nagC, 4, task);
    CHECK(report.order.ownGrid == 1 && report.limit.exists() &&
          report.zeroStability == ZeroStability::EachStart && report.canMove);
    CHECK(report.absoluteStability == AbsoluteStability::Stable && near(*report.stableReach, 1.0 / 3) &&
          report.wedgeDegrees == 0.0);
}

void useObjectives(const Problem& known) {
    const Task& task = Task::unwatched();
    CHECK(known.dimension() == 2 && known.start() == Vector{3, 1} && known.traits().description == "a bowl" &&
          known.work() > 0);
    CHECK(known.positiveSmoothness(task) == 4 && known.strongConvexity(task) == 1 &&
          known.convexity(task) == Convexity::Convex);
    CHECK(known.minimum(task)->value == 3 && known.minimumIfKnown()->has_value() &&
          known.notices(task) == Texts{"mind it"});
    CHECK(spectrumAt(known.objective(), known.start(), task).values == Vector{1, 4} &&
          !known.memo().peek<int>("none"));
    Vector product(2);
    stoppableHessian(known.objective(), known.start(), task)(Vector{1, 1}, product);
    CHECK(product == Vector{1, 4});

    const Problem plain(std::make_shared<Bowl>(), {{"start", "zeros"}});
    CHECK(near(plain.smoothness(task), 4, 1e-6) && near(plain.minimum(task)->value, 3) &&
          plain.minimum(task)->estimated);
    CHECK(Problem(std::make_shared<Bowl>(), {{"minimum", "none"}}).whyNoMinimum(task) ==
          "f* is switched off");
    const ObjectiveKind mine{"mine", "Mine", "Help", {dimensionParameter(2)}, [](const ObjectiveContext&) {
                                 return std::make_shared<Bowl>();
                             }};
    requireVectors(10, 2);
    CHECK(mine.parameters[0].key == "dimension" && objectiveKindOf({{"kind", "huber"}}).label == "Huber");
    CHECK(objectiveCatalogue().size() >= 11 && findParameter(problemParameters(), "start") != nullptr);
}

void useSolver(const Problem& problem) {
    const Method method = ownMethod();
    std::size_t samples = 0;
    bool ended = false;
    const Runner runner{&method, Restart::Gradient,
                        [&samples](const Sample& sample) {
                            return sample.iteration == samples++ && sample.point.size() == 2;
                        },
                        [&ended](const Summary& /*summary*/) { ended = true; }};
    const auto [ending, iterations, value, point] =
        solve(problem.objective(), problem.start(), runner, SolverOptions{1000, 1e-10});
    CHECK(ending == Ending::Converged && endingText(ending) == "converged" && samples == iterations + 1 &&
          ended);
    CHECK(near(value, 3) && near(point[0], 1) && Sample{1, 0, 0.5, 0.1, 2, 1, {}, {}}.restarted());
    const std::vector<Runner> runners{{&method}, {&method, Restart::Function}};
    CHECK(solveTogether(problem.objective(), problem.start(), runners, {5}).back().iterations == 5);

    Stepper stepper(method, Restart::None, problem.start());
    const Evaluation first = stepper.newest();
    CHECK(!stepper.accept(problem.objective().evaluate(first.point, first.gradient)));
    stepper.advance();
    CHECK(stepper.n() == 1 && stepper.time() == 0.25 && stepper.newest().point[0] == 2.5 &&
          stepper.previousPoint()[0] == 3);

    const SearchRequest request{method, Restart::None, {50, 0}, Interval{0.1, 0.9}, {}};
    const SearchResult result = searchScale(problem.objective(), problem.start(), request, Task::unwatched());
    const Candidate& last = result.candidates.back();
    CHECK(candidatesIn({0.1, 0.9}).size() == 9 && result.best < 0.75 && last.scale == 0.9 &&
          std::isnan(last.value));
}

} // namespace

int main() {
    try {
        const Problem problem(std::make_shared<KnownBowl>());
        useTextAndNumbers();
        useSettings();
        useTasks();
        useNumerics();
        useMethods(problem);
        useAnalyses(Plan({{"method", "nag-c"}}, problem).method());
        useObjectives(problem);
        useSolver(problem);
    } catch (const std::exception& error) {
        std::cout << error.what() << "\n";
        return 1;
    }
    std::cout << checks << " checks, " << failures << " failures\n";
    return failures == 0 ? 0 : 1;
}
