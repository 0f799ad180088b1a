#include "core/experiment/as_rule.h"
#include "core/experiment/edits.h"
#include "core/method/rule/rule_method.h"
#include "core/method/typed_names.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

Settings pasted(const std::string& text, const Names& parameters = {}) {
    return {{"method", "rule"}, {"a", 0.05}, {"rule", text}, {"parameters", parameters}};
}

Settings coded(const std::string& before, const std::string& rule) {
    return {{"method", "rule"}, {"a", 0.05}, {"before", before}, {"rule", rule}};
}

Study studyOfRun(const Settings& run) {
    Experiment experiment{{{"iterations", 24.0}}, {{"kind", "sum-of-squares"}}};
    experiment.runs.emplace_back(run);
    return finishedStudyOf(experimentText(experiment, {}));
}

/// Empty if the two runs have the same curve.
std::string differenceOf(const Settings& run, const Settings& known) {
    try {
        const Vector first = valuesOf(*studyOfRun(run).runs[0]);
        const Vector second = valuesOf(*studyOfRun(known).runs[0]);
        for (std::size_t i = 0; i <= 24; ++i)
            if (!(std::abs(first.at(i) - second.at(i)) <= 1e-9 * second.at(i) + 1e-20))
                return "at " + std::to_string(i) + " of " + run.text("rule") + " as " +
                       sourceOf(rules::ruleOf(run)).before + " | " + sourceOf(rules::ruleOf(run)).rule;
        return {};
    } catch (const std::exception& error) {
        return error.what() + (" in " + run.text("rule"));
    }
}

#define QVERIFY_SAME_CURVE(run, known)                                                                       \
    QVERIFY2(differenceOf(run, known).empty(), differenceOf(run, known).c_str())

} // namespace

class EquationsTest : public QObject {
    Q_OBJECT

private slots:
    void heavyBallIsTheSameInEverySpelling() {
        const Settings known{{"method", "heavy-ball"}, {"a", 0.05}, {"momentum", 0.5}};
        for (
            const char* const text :
            {"x_{k+1} = x_k − α ∇f(x_k) + β (x_k − x_{k−1})",
             "xₖ₊₁ = xₖ − α∇f(xₖ) + β(xₖ − xₖ₋₁)",
             "xk+1 = xk − α∇f(xk) + β(xk − xk−1) (3.1)",
             "𝑥𝑘+1 = 𝑥𝑘 − 𝛼∇𝑓(𝑥𝑘) + 𝛽(𝑥𝑘 − 𝑥𝑘−1).",
             "x_k+1 = x_k - alpha*grad(x_k) + beta*(x_k - x_k-1)",
             "x[i+1] = x[i] - lr*f'(x[i]) + beta*(x[i] - x[i-1])",
             "x(k+1) = x(k) - s*grad(x(k)) + beta*(x(k) - x(k-1))",
             "x⁺ = x − a∇f(x) + β (x − x⁻)",
             "v ← β v − η ∇f(θ)\nθ ← θ + v",
             "m_0 = 0\nm_t = β m_{t-1} + ∇f(x_t)\nx_{t+1} = x_t - η m_t",
             "m_0 = 0\ng_t = ∇f(x_t)\nm_t = β m_{t-1} + g_t\nx_{t+1} = x_t - η m_t",
             "x(t+1) = x(t) - α(t) ∇f(x(t)) + β(t) (x(t) - x(t-1))",
             R"(x_{k+1} = \boxed{x_k - \cfrac{2\alpha}{2} \cdotp f^{\prime}(x_k)} + \beta (x_k - x_{k-1}))",
             R"(x_{k+1} = x_k - \alpha \nabla f_{i_k}(x_k) + \beta (x_k - x_{k-1}))",
             "v := 0\nrepeat\n  v := beta*v + grad(w)\n  w := w - lr*v\nuntil converged",
             "w = w - lr*v, where v = beta*v + grad(w)",
             R"(z^{k+1} = \beta z^k + \nabla f(w^k) \\ w^{k+1} = w^k - \alpha z^{k+1})",
             R"(\[ x^{(j+1)} = (1+\beta) x^{(j)} - \beta x^{(j-1)} - t \nabla F\bigl(x^{(j)}\bigr), \qquad j = 0, 1, \dots \])",
             R"({\displaystyle {\begin{aligned}\Delta w&:=\beta \Delta w-\eta \,\nabla Q_{i}(w)\\w&:=w+\Delta w\end{aligned}}})",
             R"(\begin{equation}\label{hb} % momentum
                \left\{\begin{array}{ll} \bm{x}_{t} &= \bm{x}_{t-1} + \bm{p}_t \\[2pt]
                \bm{p}_t &= \beta \bm{p}_{t-1}
                - \alpha_t \nabla_x J(\bm{x}_{t-1}) \end{array}\right. \end{equation})",
             R"(v_t = \beta v_{t-1} + \eta g_t \quad \theta_{t+1} = \theta_t - v_t)"})
            QVERIFY_SAME_CURVE(pasted(text, {{"β", 0.5}}), known);
    }

    void theIndexStartsWhereThePaperStartsIt() {
        const Settings nesterov{{"method", "nag-c"}, {"a", 0.0125}};
        const std::string fromZero =
            R"(x_{k+1} = y_k - s \nabla f(y_k), \quad y_{k+1} = x_{k+1} + \frac{k}{k+3}(x_{k+1} - x_k))";
        const std::string fromOne =
            R"(x_{k+1} = y_k - s \nabla f(y_k), \quad y_{k+1} = x_{k+1} + \frac{k-1}{k+2}(x_{k+1} - x_k))";
        for (
            const std::string& text :
            {fromZero, "for k = 1, 2, …\n" + fromOne, fromOne + R"(, \quad k \geq 1)",
             "x_1 = y_1\n" + fromOne, "x_1 \\in \\mathbb{R}^d\n" + fromOne,
             std::string(
                 R"(x_k = y_{k-1} - s \nabla f(y_{k-1}) \\ y_k = x_k + \frac{k-1}{k+2} (x_k - x_{k-1}))"),
             std::string(
                 R"(b_k = \frac{k}{k+3}; x_{k+1} = y_k - s \nabla f(y_k); y_k = x_k + b_{k-1}(x_k - x_{k-1}))"),
             std::string(
                 R"(\gamma_k = 2/(k+2), y_k = (1-\gamma_k) x_k + \gamma_k z_k, x_{k+1} = y_k - s\nabla f(y_k), z_{k+1} = z_k - \frac{s}{\gamma_k}\nabla f(y_k))")})
            QVERIFY_SAME_CURVE(pasted(text), nesterov);
        // A parameter may have the name of the step.
        QVERIFY_SAME_CURVE(
            pasted("x_{k+1} = y_k - γ∇f(y_k), y_{k+1} = x_{k+1} + (k/(k+a))(x_{k+1} - x_k)", {{"a", 3}}),
            nesterov);
        QVERIFY(!differenceOf(pasted(fromOne), nesterov).empty());
        QVERIFY_SAME_CURVE(
            pasted("x[n+1] = x[n] + (n/(n+3))^2*(x[n] - x[n-1]) - a*((2*n+3)/(n+3))^2*grad(x[n])"),
            (Settings{{"method", "nsm"}, {"a", 0.05}}));
    }

    void sequencesOfNumbersFollowTheirRecurrence() {
        for (
            const char* const text : {
                R"(\begin{align*} y_1 &= x_0, \quad t_1 = 1 \\ \mathbf{x}_k &= \mathbf{y}_k - \frac{1}{L} \nabla f(\mathbf{y}_k), \\ t_{k+1} &= \frac{1 + \sqrt{1 + 4 t_k^2}}{2}, \\
                    \mathbf{y}_{k+1} &= \mathbf{x}_k + \left(\frac{t_k - 1}{t_{k+1}}\right) (\mathbf{x}_k - \mathbf{x}_{k-1}). \end{align*})",
                // γ needs a λ that its own equation gives only one pass later, and λ starts one pass early.
                R"(\lambda_0 = 0, \lambda_s = \frac{1 + \sqrt{1 + 4\lambda_{s-1}^2}}{2}, \gamma_s = \frac{1 - \lambda_s}{\lambda_{s+1}}, x_1 = y_1 \\
                    y_{s+1} = x_s - \frac1L \nabla f(x_s) \\ x_{s+1} = (1 - \gamma_s) y_{s+1} + \gamma_s y_s)"})
            QVERIFY_SAME_CURVE(pasted(text), (Settings{{"method", "fista"}}));
        QVERIFY_SAME_CURVE(pasted(R"(m_0 \gets 0, v_0 \gets 0, t \gets 0
            while \theta_t not converged do
            t \gets t + 1
            g_t \gets \nabla_\theta f_t(\theta_{t-1}) (Get the gradient)
            m_t \gets \beta_1 \cdot m_{t-1} + (1 - \beta_1) \cdot g_t
            v_t \gets \beta_2 \cdot v_{t-1} + (1 - \beta_2) \cdot g_t^2
            \hat{m}_t \gets m_t / (1 - \beta_1^t), \quad \widehat{v_t} \gets v_t / (1 - \beta^t_2)
            \theta_t \gets \theta_{t-1} - \alpha \cdot \hat{m}_t / (\sqrt{\hat{v}_t} + \epsilon)
            end while)",
                                  {{"beta1", 0.9}, {"β_2", 0.999}, {"epsilon", 1e-8}}),
                           (Settings{{"method", "adam"}, {"a", 0.05}}));
    }

    void noGradientIsTakenTwice() {
        QVERIFY_SAME_CURVE(
            pasted(
                R"(x_{n+1} = x_n - h \left( \frac{3}{2} \nabla f(x_n) - \frac{1}{2} \nabla f(x_{n-1}) \right))"),
            (Settings{{"method", "adams-bashforth"}, {"a", 0.05}}));
        // Popov's method needs the gradient before the start, and the next two need one for a starting value.
        QVERIFY_SAME_CURVE(pasted("y_k = x_k − η∇f(y_{k−1}); x_{k+1} = x_k − η∇f(y_k)"),
                           coded("y = x", "g = grad(y); x = x - if(n > 0, a, 0)*g; y = x - a*g"));
        QVERIFY_SAME_CURVE(
            pasted("p_0 = -∇f(x_0); x_{k+1} = x_k + α p_k; p_{k+1} = -∇f(x_{k+1}) + "
                   "\\frac{‖∇f(x_{k+1})‖^2}{‖∇f(x_k)‖^2} p_k"),
            coded("p = 0; s = 1", "g = grad(x); p = dot(g, g)/s*p - g; s = dot(g, g); x = x + a*p"));
        QVERIFY_SAME_CURVE(pasted("x_1 = x_0 - 0.01 ∇f(x_0)\nx_{k+1} = x_k - α∇f(x_k) + (x_k - x_{k-1})/2"),
                           coded("v = 0", "v = v/2 - if(n > 0, a, 0.01)*grad(x); x = x + v"));
        QVERIFY_SAME_CURVE(
            pasted("α_0 = 0.05; x_{k+1} = x_k - α_k ∇f(x_k); s_k = x_{k+1} - x_k; y_k = ∇f(x_{k+1}) - "
                   "∇f(x_k); α_{k+1} = \\frac{s_k^T s_k}{2 s_k^\\top y_k}"),
            coded("s = 0; old = 0",
                  "g = grad(x); s = -if(n > 0, dot(s, s)/dot(s, g - old)/2, a)*g; x = x + s; old = g"));
        QVERIFY_SAME_CURVE(
            pasted(R"(x_{k+1} = x_k - \frac{f(x_k) - f^*}{\|\nabla f(x_k)\|^2} \nabla f(x_k))"),
            (Settings{{"method", "polyak"}}));
    }

    void severalGradientsAreSeveralIterations() {
        QVERIFY_SAME_CURVE((Settings{{"method", "heun"}, {"a", 0.05}}),
                           coded("y = x; k1 = 0", "g = grad(y); first = mod(n, 2) == 0; x = if(first, x, x - "
                                                  "a/2*(k1 + g)); y = if(first, x - a*g, x); k1 = g"));
        QVERIFY_SAME_CURVE(
            pasted(
                R"(y_{n+1} = y_n - \tfrac{h}{6}(k_1 + 2k_2 + 2k_3 + k_4) \\ k_1 = \nabla f(y_n), k_2 = \nabla f(y_n - h \frac{k_1}{2}) \\ k_3 = \nabla f(y_n - h k_2/2), k_4 = \nabla f(y_n - hk_3))"),
            (Settings{{"method", "rk4"}, {"a", 0.05}}));
        QVERIFY_SAME_CURVE(
            pasted(
                R"(x_{k+1/2} = x_k - \gamma \nabla f(x_k), \quad x_{k+1} = x_k - \gamma \nabla f(x_{k+\frac12}))"),
            coded("", "x = x - a*grad(x - a*grad(x))"));
        // On x²/2, one pass multiplies x by the Taylor polynomial of exp(−a).
        const Study study = finishedStudyOf("iterations = 4\n[objective]\nkind = 'spectrum'\neigenvalues = "
                                            "[1]\n[[run]]\nmethod = 'rk4'\na = 1");
        QCOMPARE_NEAR(valuesOf(*study.runs[0])[4], 0.375 * 0.375 / 2, 1e-15);
        QCOMPARE_NEAR(study.runs[0]->trace().rows().time[4], 1, 1e-15);
    }

    void rungeKuttaMethodsHaveTheirClassicalIntervals() {
        const auto reach = [](const Settings& run) {
            return stableReach(limitOf(methodOf(run), Task::unwatched())).value_or(0);
        };
        QCOMPARE_NEAR(reach({{"method", "heun"}}), 2, 1e-9);
        QCOMPARE_NEAR(reach({{"method", "rk4"}}), 2.7852935634, 1e-9);
        // T_s(ω₀ − ω₁λa) reaches ±T_s(ω₀) at λa = 2ω₀/ω₁.
        const double angle = std::acosh(1 + (1.17 / 25));
        QCOMPARE_NEAR(reach({{"method", "rkc"}, {"stages", 5.0}}),
                      2 * 5 * std::tanh(5 * angle) / std::tanh(angle), 1e-7);
    }

    void lionMovesEveryCoordinateByItsStep() {
        const Vector values = valuesOf(*studyOfRun({{"method", "lion"}, {"a", 0.125}}).runs[0]);
        QCOMPARE_NEAR(values[2], 21 * 0.75 * 0.75, 1e-13);
    }

    void anErrorPointsIntoTheUsersText() {
        const std::vector<std::pair<std::string, std::string>> faults{
            {"x_{k+1} = x_k - α β ∇f(x_k)", "α and β both scale every gradient, so either could be the step"},
            {"x_{k+1} = x_k - 1/2L ∇f(x_k)", "column 20: this can mean (1/2) L, or 1/(2 L)"},
            {"x_{k+1} = x_k - α∇f(x_k) + (x_k - x_k-1)/2", "this can mean x_{k-1}, or x_k - 1"},
            {"y_k = x_k\nx_{k+1} = y_k - α∇f(y_k) + \\beta (x_k - x_{k-1})",
             "line 2, column 28: unknown name \"beta\""},
            {"xk+1 = xk − 1 L k ∇f(xk)", "a fraction that has lost its bar"},
            {"xk+1 = xk − 3 4 ∇f(xk)", "a fraction that has lost its bar"},
            {R"(x_{k+1} = x_k - \frac1L \mathrm{clip}(\nabla f(x_k)))", "not a known function"},
            {"t_{k+1} = t_k + 1\nx_{k+1} = x_k - ∇f(x_k)/t_k",
             "need a starting value; add a first line such as t_0 = 1"},
            {"x_{k+1} = x_k - α(∇f(x_k)", "column 18: this \"(\" is never closed"},
            {"x_{k+1} = x - α∇f(x_k)", "column 11: x needs an index here"},
            {"x_{k+1} = x_k - \\nabla^2 f(x_k)", "must multiply a vector"},
            {"x_{k+1} - x_k = -α∇f(x_k)", "the left side must be one name"},
            {"b = 0,9\nx_{k+1} = x_k - b∇f(x_k)", "line 1, column 7: write decimals with a point"},
            {"θ ← θ − η∇f(θ)/√t", "t could count from 0 or from 1"},
            {"x_{k+1} = x_k - α∇f(x_k) \\text{ if } k > 1", "cannot hold a condition"},
            {"x = x - a*grad(x)/(k + 1)", "did you mean n?"},
            {"x = x - lr*grad(x)", "did you mean a?"},
            {"x = x - a*grad(x) if n > 0 else x", "if(condition, p, q)"}};
        for (const auto& fault : faults)
            QVERIFY_CONTAINS(errorOf([&fault] { studyOfRun(pasted(fault.first)); }).what(), fault.second);
    }

    void whatWasAssumedIsSaid() {
        const Study study =
            studyOfRun(pasted("v_t = β v_{t-1} + g_t/t\nθ_{t+1} = θ_t - η v_t", {{"beta", 0.5}}));
        QVERIFY_CONTAINS(study.readings().at(0),
                         "The first pass has t = 1. η is the step a. θ_1 is the start point. v_0 is 0.");
        QVERIFY_CONTAINS(joined(study.runNotices(), ""), "g_t has no equation, and is read as ∇f(θ_t)");
        QVERIFY_CONTAINS(joined(study.runNotices(), ""), "divide by 0 at t = 0");
        QVERIFY_CONTAINS(
            joined(studyOfRun({{"method", "rule"}, {"rule", "x = x - h/L*grad(x)"}}).runNotices(), ""),
            "divides by L twice");
        for (const auto& [text, notice] :
             {std::pair("x_{k+1} = x_k - α ∇_i f(x_k)", "the whole gradient"),
              {"x_{k+1} = x_k - α ∇f(x_k)/|∇f(x_k)|", "each component"},
              {"x_0 ∈ R, m_0 = 0\nm_t = m_{t-1}/2 + ∇f(x_t)\nx_{t+1} = x_t - η m_t", "does not enter it"}})
            QVERIFY_CONTAINS(joined(studyOfRun(pasted(text)).runNotices(), ""), notice);
        QVERIFY(studyOfRun(pasted("x = x - h/L*grad(x)")).runNotices().empty());
        QVERIFY_CONTAINS(joined(studyOfRun(pasted("g = grad(x); x = x - e*g/100")).runNotices(), ""),
                         "Euler's number");
    }

    void theTextIsKeptUntilItIsTurnedIntoARule() {
        const Settings run = pasted("x_{k+1} = x_k − α ∇f(x_k) + β (x_k − x_{k−1})", {{"beta", 0.5}});
        const Study study = studyOfRun(run);
        QCOMPARE(study.experiment.runs[0].text("rule"), run.text("rule"));
        const Settings rule = asRule(run, *study.runs[0]->plan()).value_or(run);
        QCOMPARE(rule.text("rule"), "x_new = x - a*grad(x) + beta*(x - x_old)\nx_old = x\nx = x_new");
        QVERIFY_SAME_CURVE(rule, run);
    }

    void aPrintedRuleIsReadAsTheSameTree() {
        for (const char* const text :
             {"x = x - (a - (b - c))*grad(x)/(2*L)", "x = -(x + y)^(-2) + (-x)^2 - (a/b)/c^(d^2)",
              "x = if((n < 2) == (m >= 1), prox(x, a[n + 1]), max(theta(n), pi)*sign(x))*dot(x, y)"}) {
            const rules::Rule rule = rules::parseRule({.rule = text});
            const Formula& first = rule.pass.front().value;
            const Formula second = rules::parseRule(sourceOf(rule)).pass.front().value;
            QVERIFY2(std::ranges::equal(first.nodes(), second.nodes(),
                                        [](const FormulaNode& a, const FormulaNode& b) {
                                            return a.operation == b.operation && a.left == b.left &&
                                                   a.right == b.right && a.number == b.number;
                                        }),
                     sourceOf(rule).rule.c_str());
        }
        QCOMPARE(sourceOf(rules::parseRule({.rule = "x -= a*(g + h)"})).rule, "x = x - a*(g + h)");
    }

    void codeMayUsePythonsFunctionsAndKeepsItsOwnNames() {
        QVERIFY_SAME_CURVE(
            coded("", "x = x - a*(1 + n % 2)*np.sqrt(4)/math.sqrt(9)/√2*np.sign(3)*grad(x)/np.maximum(1, "
                      "np.linalg.norm(x))"),
            coded("", "x = x - a*(1 + mod(n, 2))*2/3/sqrt(2)*grad(x)/max(1, norm(x))"));
        QVERIFY_SAME_CURVE(coded("f_star = 2; sign = 1; prox = 1; f = 1; k = 1 # {",
                                 "x_k = x; x = x_k - \\ a*f_star/2*sign*prox*f*k*∇f(x_k)"),
                           coded("", "x = x - a*grad(x)"));
    }

    void aNameNearAKnownOneIsQuestioned() {
        Experiment experiment = studyOfRun(pasted("x = x - a*grad(x)")).experiment;
        setField(experiment, {Section::Run, 0, "rule"}, "x_new = x - beta1*beta2*grad(x); x = x_nwe");
        QCOMPARE(questionedName(experiment.runs[0]), "x_nwe");
        QVERIFY(experiment.runs[0].valueOr("parameters", Names()) ==
                Names({{"beta1", 0.9}, {"beta2", 0.999}}));
        QVERIFY_CONTAINS(errorOf([&] { studyOfRun(experiment.runs[0]); }).what(), "did you mean \"x_new\"?");
    }
};

STEPSCOPE_TEST(EquationsTest)
#include "equations_test.moc"
