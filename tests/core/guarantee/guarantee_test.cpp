#include "core/experiment/run_analyses.h"
#include "core/guarantee/upper_bound.h"
#include "core/numerics/eigenvalues.h"
#include "core/solver/solver.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

#include <numbers>

using namespace stepscope;
using namespace stepscope::test;

namespace {

Guarantee worstOf(const Settings& run, const WorstCaseSpec& spec) {
    const auto problem = problemOf("kind = 'spectrum'\neigenvalues = [0.01, 1]");
    return guaranteeOf(Plan(run, *problem, {spec.iterations}, Task::unwatched()).method(), spec,
                       Task::unwatched());
}

Settings descentWith(double a) {
    return {{"method", "gradient-descent"}, {"a", a}};
}

struct Triple {
    double x = 0;
    double g = 0;
    double f = 0;
};

/// The interpolation inequality as it is usually written.
double slackOf(const Triple& i, const Triple& j, double q) {
    const double move = i.x - j.x;
    return i.f - j.f - j.g * move - q * move * move / 2 - std::pow(i.g - j.g - q * move, 2) / (2 * (1 - q));
}

/// upper·x₀² − measure − Σ y·s for heavy ball, where `basis` is x₀, g₀ … g_N.
double remainderOf(const Guarantee& found, const WorstCaseSpec& spec, std::span<const double> basis,
                   const Vector& values) {
    std::vector<Triple> run{{basis[0], basis[1], values[0]}};
    for (std::size_t n = 0; n < spec.iterations; ++n)
        run.push_back({run[n].x + 0.5 * (run[n].x - run[std::max<std::size_t>(n, 1) - 1].x) - 1.2 * run[n].g,
                       basis[n + 2], values[n + 1]});
    const std::array measures{run.back().f, run.back().g * run.back().g, run.back().x * run.back().x};
    run.emplace_back();
    double remainder = found.upper * basis[0] * basis[0] - measures[static_cast<std::size_t>(spec.criterion)];
    for (const auto& [i, j, weight] : found.proof)
        remainder -= weight * slackOf(run[i], run[j], spec.convexity);
    return remainder;
}

} // namespace

class GuaranteeTest : public QObject {
    Q_OBJECT

private slots:
    void bracketsTheKnownValues() {
        const Settings nsm{{"method", "nsm"}};
        const std::vector<std::tuple<Settings, WorstCaseSpec, double>> known{
            // Drori and Teboulle 2014; Taylor, Hendrickx and Glineur 2017, sections 4.1 to 4.3.
            {descentWith(1), {12}, 1.0 / 50},
            {descentWith(0.3), {5}, 1.0 / 8},
            {descentWith(1.9), {6}, std::pow(0.9, 12) / 2},
            {descentWith(1e4), {12}, std::pow(9999.0, 24) / 2},
            {descentWith(1), {5, Criterion::Gap, 0.1}, 0.02540687},
            {descentWith(1), {9, Criterion::Gradient}, 0.01},
            {descentWith(1), {9, Criterion::Distance}, 1},
            {descentWith(1), {20, Criterion::Distance, 0.5}, std::pow(0.5, 40)},
            // Grimmer, Shu and Wang 2024.
            {{{"method", "gradient-descent"}, {"schedule", "silver"}},
             {7},
             1 / (4 * std::pow(1 + std::numbers::sqrt2, 3) - 2)},
            // Kim and Fessler 2021: 2/θ², with the θ of OGM's last step.
            {{{"method", "ogm-g"}}, {4, Criterion::Gradient, 0, StartBound::Gap}, 0.1023357},
            // Taylor, Hendrickx and Glineur 2018, table 1: 1/(N + 1/2).
            {descentWith(1), {6, Criterion::Gradient, 0, StartBound::Gap}, 1 / 6.5},
            // Taylor, Hendrickx and Glineur 2017, table 4.
            {{{"method", "fista"}}, {20}, 1 / 283.5549},
            {{{"method", "ogm"}}, {10}, 1 / 83.5437},
            // From here on, from the whole program with every pair, solved by another solver.
            {{{"method", "nag-c"}}, {30}, 2.0 / (900 + 210 + 4)},
            {nsm, {1}, 1.0 / 6},
            {nsm, {10}, 0.1265594},
            {nsm, {20}, 61.1962},
            {{{"method", "nsm"}, {"a", 0.5}}, {10}, 0.01329704},
            {{{"method", "nu"}}, {5}, 0.7258191},
            {{{"method", "heavy-ball"}}, {10, Criterion::Gap, 0.01}, 507.0523}};
        for (const auto& [run, spec, value] : known) {
            const Guarantee found = worstOf(run, spec);
            const std::string which = run.fingerprint() + valueText(Vector{found.lower, value, found.upper});
            QVERIFY2(found.upper > value * (1 - 1e-6) && found.upper < value * (1 + 1e-5), which.c_str());
            QVERIFY2(found.lower < value * (1 + 1e-6) && found.lower > value * (1 - 1e-3), which.c_str());
            QVERIFY2(found.quadratic <= found.upper * (1 + 1e-9), which.c_str());
        }
    }

    void staysTightWhereARunAmplifiesEveryErrorInTheFunction() {
        QVERIFY(worstOf({{"method", "nsm"}, {"a", 0.5}}, {35}).tight());
    }

    void findsWorstCasesFarAboveThoseOnQuadratics() {
        const Settings decaying{{"method", "gradient-descent"},
                                {"schedule", "power"},
                                {"power", -1.0},
                                {"offset", 1.0},
                                {"a", 10.0}};
        // From CSDP on the whole program, to the digits shown.
        const std::vector<std::tuple<Settings, WorstCaseSpec, double>> known{
            {decaying, {10, Criterion::Gap, 0.1}, 168.07},
            {decaying, {10, Criterion::Distance, 0.1}, 2277.5},
            {{{"method", "ogm-g"}}, {30, Criterion::Distance, 0.01}, 4.027}};
        for (const auto& [run, spec, value] : known) {
            const Guarantee found = worstOf(run, spec);
            QVERIFY(found.tight());
            QCOMPARE_NEAR(found.upper / value, 1, 2e-4);
        }
    }

    void theBoundsMeetForEveryLinearBuiltIn() {
        const auto problem = problemOf("kind = 'spectrum'\neigenvalues = [0.01, 1]");
        const Task& task = Task::unwatched();
        int checked = 0;
        for (const MethodKind& kind : methodCatalogue()) {
            if (kind.typed)
                continue;
            const Plan plan({{"method", kind.key}}, *problem, {9}, task);
            for (const Criterion criterion : {Criterion::Gap, Criterion::Gradient, Criterion::Distance})
                for (const double q : {0.0, 0.01})
                    if (const auto convex = RunAnalyses(plan, 9, task).convex(1, {9, criterion, q})) {
                        QVERIFY2(convex->guarantee()->tight(), kind.key.c_str());
                        ++checked;
                    }
        }
        QVERIFY(checked >= 18 * 6);
    }

    void provesABoundThatLeavesNoSquareOver() {
        for (const std::size_t count : {10U, 20U}) {
            const WorstCaseSpec spec{count, Criterion::Distance, 0.01};
            const double upper = worstOf({{"method", "item"}, {"m", 0.01}}, spec).upper;
            QCOMPARE_NEAR(upper / bestPossible(spec).value_or(0), 1 + 5e-6, 5e-6);
        }
    }

    void knowsTheFloorsOfDroriAndTaylor() {
        QCOMPARE(bestPossible({1}).value_or(0), 0.125);
        QCOMPARE_NEAR(1 / bestPossible({20}).value_or(0), 525.0903, 1e-4);
        QCOMPARE_NEAR(bestPossible({5, Criterion::Distance, 0.1}).value_or(0), 0.04508476, 1e-8);
        QVERIFY(!bestPossible({5, Criterion::Gradient}));
    }

    void theWeightsProveTheBoundInTheUsualForm() {
        for (const Criterion criterion : {Criterion::Gap, Criterion::Gradient, Criterion::Distance}) {
            for (const double q : {0.0, 0.2}) {
                const WorstCaseSpec spec{4, criterion, q};
                const Guarantee found =
                    worstOf({{"method", "heavy-ball"}, {"a", 1.2}, {"momentum", 0.5}}, spec);
                QVERIFY(found.tight());
                QVERIFY(std::ranges::all_of(found.proof,
                                            [](const ProofWeight& entry) { return entry.weight > 0; }));
                QCOMPARE_NEAR(remainderOf(found, spec, Vector(6), {1, -2, 3, 5, -7}), 0, 1e-12);
                const auto timesForm = [&](std::span<const double> in, std::span<double> out) {
                    for (std::size_t k = 0; k < 6; ++k) {
                        Vector plus(in.begin(), in.end());
                        Vector minus = plus;
                        plus[k] += 1;
                        minus[k] -= 1;
                        out[k] = (remainderOf(found, spec, plus, Vector(5)) -
                                  remainderOf(found, spec, minus, Vector(5))) /
                                 4;
                    }
                };
                QVERIFY(eigenBasis(timesForm, 6).values.front() > -1e-13);
            }
        }
    }

    void noWeightsProveLessThanTheTruth() {
        const Method method = methodOf(descentWith(1));
        const Guarantee found = guaranteeOf(method, {4}, Task::unwatched());
        int proofs = 0;
        QVERIFY(holds([&] {
            std::vector<ProofWeight> weights = found.proof;
            const double size = std::pow(10, anyBetween(-8, 0));
            for (ProofWeight& entry : weights)
                entry.weight += size * anyBetween(-0.1, 1);
            const double bound =
                checkedUpperBound(method, {4}, {weights, found.upper}, Task::unwatched()).bound;
            RC_ASSERT(bound >= 1.0 / 18);
            proofs += bound < 1 ? 1 : 0;
        }));
        // A check that rejected everything would pass the test above.
        QVERIFY(proofs > 30);
    }

    void theBoundsMeetForRandomMethodsAndTheOrdinarySolverAgrees() {
        QVERIFY(holds([] {
            const double older = anyBetween(-0.3, 0.3);
            const double newer = anyBetween(0, 0.9);
            const Method method = methodOf(
                {{"method", "custom"},
                 {"a", anyBetween(0.05, 2.5)},
                 {"alpha", Texts{exactText(older), exactText(newer - older), exactText(-1 - newer)}},
                 {"beta", Texts{exactText(anyBetween(-0.3, 0.3)), exactText(anyBetween(-1, 0.5)), "1"}}});
            const WorstCaseSpec spec{1 + anyIndex(6), Criterion::Gap, 0.1 * static_cast<double>(anyIndex(3))};
            const Guarantee found = guaranteeOf(method, spec, Task::unwatched());
            RC_ASSERT(found.tight());
            const Interpolant f(found.function);
            const double reached =
                solve(f, f.defaultStart(), {&method}, {.iterations = spec.iterations}).value;
            RC_ASSERT(std::abs(reached / found.lower - 1) < 1e-7);
        }));
    }

    void claimsNoUpperBoundBeyondTheRangeOfADouble() {
        const Guarantee found = worstOf(descentWith(1e30), {20});
        QCOMPARE(found.upper, infinity);
        QVERIFY(found.lower > 1e290 && !found.hasFunction(1));
    }

    void saysWhyAMethodHasNone() {
        const auto whyNone = [problem = problemOf("kind = 'huber'")](const Settings& run,
                                                                     const WorstCaseSpec& spec) {
            return RunAnalyses(Plan(run, *problem), spec.iterations, Task::unwatched())
                .convex(1, spec)
                .whyNot();
        };
        QVERIFY_CONTAINS(
            whyNone({{"method", "custom"}, {"alpha", Texts{"-1"}}, {"beta", Texts{"2", "-1"}}}, {5}),
            "implicit");
        QVERIFY_CONTAINS(whyNone({{"method", "adam"}}, {5}), "not linear");
        QVERIFY_CONTAINS(whyNone({{"method", "nsm"}, {"restart", "function"}}, {5}), "restarts");
        QVERIFY_CONTAINS(whyNone(descentWith(1), {5, Criterion::Distance, 0, StartBound::Gap}),
                         "any distance");
        const Settings late{
            {"method", "custom"}, {"a", 1.0}, {"alpha", Texts{"-1 + (n > 6)/10"}}, {"beta", Texts{"1"}}};
        QCOMPARE(whyNone(late, {7}), "");
        QVERIFY_CONTAINS(whyNone(late, {8}), "order is below 0");
    }
};

STEPSCOPE_TEST(GuaranteeTest)
#include "guarantee_test.moc"
