// Texts as they come from papers and web pages. Each must run as its author meant, or be refused with the
// cause.

#include "core/experiment/edits.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

constexpr const char* withLasso = "term = 'l1'\nweight = 0.1";

/// Ten iterations on a quadratic with L = 4 and m = 0.2.
Study studyOfText(const std::string& text, const std::string& keys = {}, const std::string& term = {}) {
    return finishedStudyOf("iterations = 10\n[objective]\nkind = 'spectrum'\neigenvalues = [0.2, 1, 4]\n"
                           "start = [2, -1, 0.5]\n" +
                           term + "\n[[run]]\nmethod = 'rule'\n" + keys + "\nrule = '''\n" + text + "\n'''");
}

/// Empty if the run ends at this value, to the nine digits that the values here have.
std::string missOfText(double last, const std::string& text, const std::string& keys = {},
                       const std::string& term = {}) {
    try {
        const Vector values = valuesOf(*studyOfText(text, keys, term).runs[0]);
        return values.size() == 11 && std::abs(values.back() - last) < 1e-8 * last
                   ? ""
                   : text + describeMiss(values.back(), last);
    } catch (const InputError& error) {
        return text + ": " + error.what();
    }
}

double lastOfRule(const std::string& before, const std::string& rule) {
    return valuesOf(*studyOfText(rule, "before = '" + before + "'").runs[0]).back();
}

std::string noticesOfText(const std::string& text, const std::string& keys = {},
                          const std::string& term = {}) {
    return joined(studyOfText(text, keys, term).runNotices(), " ");
}

} // namespace

class PastedTextsTest : public QObject {
    Q_OBJECT

private slots:
    void layoutAndProseChangeNothing() {
        for (
            const char* const heavyBall :
            {"- $d ← 0.4 d - η ∇f(w)$\n- $w += d$", "* d ← 0.4 d + ∇f(w)\n* w -= η d",
             R"(\left[ \begin{aligned} u_{i+1}
                &= u_i - \tau \nabla f(u_i)
                + 0.4 (u_i - u_{i-1}) \end{aligned} \right.)",
             R"(x_{k+1} = x_k - s \left( \nabla f(x_k) \right. \\ \left. - 2 (x_k - x_{k-1}) \right))",
             R"((x_{k+1}, p_{k+1}) = (x_k + 0.4 p_k - s \nabla f(x_k), \; 0.4 p_k - s \nabla f(x_k)))",
             R"(\begin{pmatrix} x_{k+1} \\ y_{k+1} \end{pmatrix} = \begin{pmatrix} x_k - s \nabla f(x_k) + 0.4 (x_k - y_k) \\ x_k \end{pmatrix})",
             "(y, x) ← (x, x − s∇f(x) + 0.4 (x − y))",
             R"(1. **Velocity:** $v_t = 0.4 v_{t-1} - \eta g_t$, where $g_t$ is the gradient of $f$.
                2. Move: $x_t = x_{t-1} + v_t$ - the update)",
             R"(x_{k+1} = x_k \underbrace{- s \frac{\partial f}{\partial x_k}}_{\text{step}} + {2 \over 5} (x_k - x_{k-1}))",
             R"(v_t = 0.4 v_{t-1} + \\nabla w_t \\\\ w_{t+1} = w_t - learning\\_rate v_t)",
             "/// v ← 0.4 v + grad(f(x)) (Update the 1st moment)\n/// x ← x − s v for the next point"})
            QCOMPARE(missOfText(0.10496812, heavyBall, "a = 0.2"), "");
    }

    void whatStandsBesideAnEquationIsNoFactorOfIt() {
        for (const char* const descent :
             {"$x_{k+1} = x_k - α∇f(x_k)$\n* $α$ is the step\n- $x_k$ is the iterate",
              "x_{k+1} = x_k - α∇f(x_k) [3].", "x ← x - α ∂f/∂x (x)",
              R"(x_{k+1} = x_k - s \frac{df}{dx} \left( x_k \right))", "w ← w - η dL/dw"})
            QCOMPARE(missOfText(0.144979975, descent), "");
        for (const auto& [text, notice] :
             {std::pair("$x_{k+1} = x_k - α∇f(x_k)$ plus $β(x_k - x_{k-1})$",
                        "A formula in the sentence on line 1"),
              {"x_{k+1} = x_k - α∇f(x_k) + (√κ−1) (√κ+1) (x_k - x_{k-1})", "lost its bar"},
              {"x_{k+1} = x_k - ∇f(x_k)/√(1 + |∇f(x_k)|^2)", "each component"},
              {R"(x_{k+1} = \Pi_{[0,1]}(x_k - s \nabla f(x_k)))", "[0,1] is not read"}})
            QVERIFY_CONTAINS(noticesOfText(text), notice);
    }

    void aRangeBelongsToItsOwnLine() {
        QCOMPARE(
            missOfText(lastOfRule("y = x", "z = y - a*grad(y); y = z + n/(n + 3)*(z - x); x = z"),
                       "x_{k+1} = y_k - s∇f(y_k)\ny_k = x_k + (k-1)/(k+2) (x_k - x_{k-1}), k ≥ 1\ny_0 = x_0"),
            "");
        QCOMPARE(
            missOfText(0.400696591, R"(c_0 = 1 \\ c_k = c_{k-1} + 1/c_{k-1}, \quad \text{for } k \geq 1 \\
                                            x_{k+1} = x_k - \frac{1}{L c_{k+1}} \nabla f(x_k))"),
            "");
    }

    void stagesAndSumsAreSequencesOfTheirOwn() {
        const double heun = lastOfRule("", "g = grad(x); x = x - a/2*(g + grad(x - a*g))");
        for (
            const char* const text :
            {R"(y^{(1)} = y^n - \Delta t \nabla f(y^n) \\ y^{n+1} = \frac12 y^n + \frac12 (y^{(1)} - \Delta t \nabla f(y^{(1)})))",
             R"(x_k^{(2)} = x_k - h \nabla f(x_k) \\ x_{k+1} = (x_k + x_k^{(2)} - h \nabla f(x_k^{(2)}))/2)"})
            QCOMPARE(missOfText(heun, text), "");
        const double adagrad = lastOfRule("s = 0", "g = grad(x); s += g^2; x -= a*g/sqrt(s)");
        for (const char* const text :
             {R"(x_{t+1} = x_t - \eta g_t / \sqrt{\sum_{i=1}^t g_i^2})",
              R"(x_t = x_{t-1} - \eta g_t / \sqrt{\sum^{t}_{\tau=1} g^2_\tau})",
              R"(b_t^2 = b_{t-1}^2 + g_t^{\odot 2}, \quad x_{t+1} = x_t - \eta g_t / b_t)"})
            QCOMPARE(missOfText(adagrad, text), "");
        QCOMPARE(missOfText(lastOfRule("s = 1", "g = grad(x); s += dot(g, g); x -= a*g/sqrt(s)"),
                            "b_0 = 1; b_t = b_{t-1} + ‖∇f(x_t)‖^2; x_{t+1} = x_t - η ∇f(x_t)/√b_t"),
                 "");
    }

    void aLetterMeansWhatItsPlaceShows() {
        QCOMPARE(missOfText(0.121599826, R"(x_{k+1} = x_k - \frac{2}{L + \mu} \nabla f(x_k))"), "");
        QCOMPARE(missOfText(0.144979975, R"(w^{j+1} = w^j - \tau^j \nabla f(w^j))"), "");
        QCOMPARE(missOfText(0.144979975, "xk+1 = xk − 1L∇f(xk)", "a = 7"), "");
        QCOMPARE(missOfText(0.195101068, "w ← w - lr * grad / sqrt(grad**2 + 1)", "a = 0.2"), "");
        QCOMPARE(missOfText(lastOfRule("", "x -= a*(1 - 0.5^(n + 1))/0.5*grad(x)"),
                            R"(w^{j+1} = w^j - \tau (1 - \beta^{j+1})/\beta \nabla f(w^j))",
                            "parameters = {beta = 0.5}"),
                 "");
        QCOMPARE(missOfText(lastOfRule("", "x -= grad(x)/sqrt(20)"),
                            R"(x_{k+1} = x_k - \nabla f(x_k)/\sqrt{\kappa})"),
                 "");

        QCOMPARE(missOfText(lastOfRule("", "x -= a*0.9^n*grad(x)"), "x^{k+1} = x^k - α γ^k ∇f(x^k)",
                            "parameters = {gamma = 0.9}"),
                 "");

        const std::string momentum = "d ← m*d - a*grad(x)\nx ← x + d";
        QCOMPARE(missOfText(0.10496812, momentum, "a = 0.2\nparameters = {m = 0.4}"), "");
        Experiment experiment = studyOfText("x = x - a*grad(x)").experiment;
        setField(experiment, {Section::Run, 0, "rule"}, momentum);
        QVERIFY(experiment.runs[0].valueOr("parameters", Names()) == Names({{"m", 0.9}}));
    }

    void theWeightOfTheTermIsAppliedOnce() {
        for (const char* const ista :
             {R"(x_{k+1} = \mathrm{prox}_r(x_k - s \nabla f(x_k)))",
              R"(x_{k+1} = S_{\lambda/L}(x_k - \frac1L \nabla f(x_k)))",
              R"(x_{k+1} = \mathrm{prox}_{s \lambda \|\cdot\|_1}(x_k - s \nabla f(x_k)))",
              R"(x_{k+1} = \mathrm{prox}_{\lambda h}(x_k - \lambda \nabla g(x_k)))",
              R"(x_{k+1} = \mathrm{prox}_{g/L}(x_k - \nabla f(x_k)/L))", "x ← soft(x − s∇f(x), s λ)",
              R"(y_{k+1} = x_k - \eta \nabla f(x_k), x_{k+1} = \mathrm{prox}_g(y_{k+1}))"})
            QCOMPARE(missOfText(0.199053702, ista, "", withLasso), "");
        const std::string twice = R"(x_{k+1} = \mathrm{prox}_{s \lambda r}(x_k - s \nabla f(x_k)))";
        QCOMPARE(missOfText(0.199053702, twice, "parameters = {lambda = 0.1}", withLasso), "");
        QVERIFY_CONTAINS(noticesOfText(twice, "parameters = {lambda = 0.1}", withLasso), "is not used");
    }

    void anOperatorThatDoesNotSuitTheTermIsPointedOut() {
        const std::string projected = R"(y_{k+1} = x_k - \eta \nabla f(x_k), x_{k+1} = \Pi_C(y_{k+1}))";
        const std::string box = "term = 'box'\nlower = 0";
        QVERIFY_CONTAINS(noticesOfText(projected), "no constraint, so the projection does nothing");
        QVERIFY_CONTAINS(noticesOfText(projected, "", withLasso), "not a set");
        QCOMPARE(noticesOfText(projected, "", box), "");
        QVERIFY_CONTAINS(noticesOfText("x ← S_{λ s}(x − s∇f(x))", "", box), "not l1");
        QVERIFY_CONTAINS(noticesOfText("x ← x − s (∇f(x) + b)", "parameters = {b = 1}"), "every coordinate");
    }

    void whatWouldRunAsAnotherMethodIsRefused() {
        const std::vector<std::pair<std::string, std::string>> faults{
            {"for k = 0, 2, 4, …\nx_{k+1} = x_k - s∇f(x_k)", "line 1, column 12: the index k must rise by 1"},
            {"for k = 1:2:N\nx_{k+1} = x_k - s∇f(x_k)", "must rise by 1"},
            {"1. v ← v/2 + ∇f(x) 2. x ← x - αv", "this number may be"},
            {"xk+1 = xk − ∇f(xk)\nL", "line 2, column 1: this may be the denominator"},
            {R"(x_{k+1} = x_k - \frac{1,5}{2} \nabla f(x_k))", "write decimals with a point"},
            {"xk+1 = xk − L−1∇f(xk)", "an exponent"},
            {"xk+1 = xk − 2L+µ∇f(xk)", "lost"},
            {"xk+1 = xk − 12L∇f(xk)", "lost its bar"},
            {"xk+1 = xk − α∇f(xk) + kk+3(xk − xk−1)", "lost its bar"},
            {"xk+1 = xk − α∇f(xk) + βk−1βk+1(xk − xk−1)", "lost its bar"},
            {"xk+1 = xk − α∇f(xk)/‖∇f(xk)‖2", "may be a power"},
            {R"(x_{k+1} = x_k - s \nabla f(x_k) + \xi_k)", "every coordinate of a position"},
            {"d ← m*d - a*grad(x)\nx ← x + d", "m is a momentum here"},
            {R"(u_k = prox_{s g}(z_k) \\ z_{k+1} = z_k + prox_{s h}(2 u_k - z_k - s \nabla f(u_k)) - u_k)",
             "have two: g and h"},
            {"x ← P_C(P_D(x − s∇f(x)))", "have two"},
            {R"(x_{k+1} = x_k - s \sum_{i=0}^k \beta^{k-i} \nabla f(x_i))",
             "cannot depend on the last index"},
            {R"(x_{k+1} = x_k - \nabla_x^2 f(x_k))", "must multiply a vector"}};
        for (const auto& fault : faults)
            QVERIFY_CONTAINS(errorOf([&fault] { studyOfText(fault.first, "", withLasso); }).what(),
                             fault.second);
    }

    void zeroOverZeroIsNotDivergence() {
        const std::string adaptive =
            R"(x_{k+1} = x_k - \frac{\|x_k - x_{k-1}\|}{2 \|\nabla f(x_k) - \nabla f(x_{k-1})\|} \nabla f(x_k))";
        const Study study = studyOfText("% A step from the last two gradients.\n" + adaptive);
        QVERIFY(study.runs[0]->status().ending == Ending::Undefined);
        QVERIFY_CONTAINS(study.runs[0]->statusText(),
                         "line 2 divides 0 by 0 in the first pass. It needs x_1");
        QVERIFY_CONTAINS(methodCard(study, Task::unwatched()).hereText, "divides 0 by 0");
        const auto statusOf = [](const std::string& text) { return studyOfText(text).runs[0]->statusText(); };
        QCOMPARE(statusOf("x_1 = x_0 − 0.01 ∇f(x_0)\n" + adaptive), "finished after 10 iterations");
        // The first 0/0 is never used. The step 1/L makes the last component of the gradient 0.
        QVERIFY_CONTAINS(statusOf("g = grad(x); s = if(n > 0, n/n, 1)\nx = x - s*a*g*g/g"),
                         "line 2 divides 0 by 0 in pass 2");
        QVERIFY_CONTAINS(statusOf("g = grad(x)\nx = x - a*sqrt(g)"), "root of a negative number");
        QVERIFY_CONTAINS(statusOf("g = grad(x)\nx = x - exp(1000*abs(g)) + exp(1000*abs(g))"), "diverged");
    }

    void coordinatesSideBySideAreAProduct() {
        const auto smoothnessOf = [](const std::string& f) {
            return problemOf("kind = 'formula'\nf = '" + f + "'")->smoothness(Task::unwatched());
        };
        QCOMPARE_NEAR(smoothnessOf("x^2 + xy + y^2"), 3, 1e-12);
        QCOMPARE_NEAR(smoothnessOf("x1x1 + x1x2 + x2^2"), 3, 1e-12);
        QCOMPARE(smoothnessOf("x^2 + xy^2"), smoothnessOf("x^2 + x*(y^2)"));
        QVERIFY_CONTAINS(errorOf([&] { smoothnessOf("x^2 + 1/xy"); }).what(), "column 9: it is not clear");
        QVERIFY_CONTAINS(joined(problemOf("kind = 'formula'\nf = 'x^2 + xy + y^2'\nparameters = {xy = 1}")
                                    ->notices(Task::unwatched()),
                                ""),
                         "xy is one name");
        Experiment experiment{{}, {{"kind", "formula"}}};
        setField(experiment, {Section::Objective, 0, "f"}, "x^2 + c*xy + y^2");
        QVERIFY(experiment.objective.valueOr("parameters", Names()) == Names({{"c", 1}}));
    }
};

STEPSCOPE_TEST(PastedTextsTest)
#include "pasted_texts_test.moc"
