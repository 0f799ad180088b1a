#include "core/base/wide.h"
#include "core/formula/dual.h"
#include "core/formula/evaluation.h"
#include "core/formula/latex.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

double valueOf(const std::string& text, const Vector& xy = {2, 3}) {
    return evaluate<double>(Formula(text).bound({"x", "y"}), xy);
}

/// Smooth everywhere, so that differences are a fair test.
std::string anyFormula(int depth) {
    if (depth == 0)
        return Texts{"x", "y", "x", "0.7", "pi"}[anyIndex(5)];
    const Texts shapes{"(A+B)",
                       "(A-B)",
                       "(A*B)",
                       "(A/(2+sin(B)))",
                       "sin(A)",
                       "cos(A)",
                       "tanh(A)",
                       "exp(-A^2)",
                       "log(1+A^2)",
                       "sqrt(2+A^2)",
                       "(2+cos(A))^tanh(B)",
                       "(A^3/9)",
                       "abs(2+sin(A))",
                       "max(sin(A),-2)",
                       "min(5,cos(A),7)",
                       "if(sin(A)<2,B,0)",
                       "mod(7+sin(A),5+cos(B)/2)",
                       "floor(2.5+sin(A)/3)"};
    std::string text;
    for (const char c : shapes[anyIndex(shapes.size())])
        text += c == 'A' || c == 'B' ? "(" + anyFormula(depth - 1) + ")" : std::string(1, c);
    return text;
}

} // namespace

class FormulaTest : public QObject {
    Q_OBJECT

private slots:
    void followsTheUsualPrecedence() {
        const std::map<std::string, double> cases{
            {"-x^2", -4},    {"2^3^2", 512},  {"x**-1", 0.5},      {"1-x-y", -4},   {"12/x/y", 2},
            {"-(-x)", 2},    {"x*-y", -6},    {"min(y, x, 5)", 2}, {"max(x,y)", 3}, {".5e1", 5},
            {"abs(x−y)", 1}, {"cos(pi)", -1}, {"(-x)^y", -8}};
        for (const auto& [text, value] : cases)
            QVERIFY2(valueOf(text) == value, text.c_str());
    }

    void comparesAndChooses() {
        const std::map<std::string, double> cases{{"x < y", 1},
                                                  {"x + 1 < y", 0},
                                                  {"x + 1 <= y", 1},
                                                  {"x > y", 0},
                                                  {"y ≥ 3", 1},
                                                  {"x == 2", 1},
                                                  {"x != 2", 0},
                                                  {"floor(-x/y)", -1},
                                                  {"mod(-x, y)", 1},
                                                  {"mod(7.5, x)", 1.5},
                                                  {"if(x < y, 5, 1/0)", 5},
                                                  {"if(x - 2, log(-1), y)", 3},
                                                  {"2*(x < y) + 1", 3},
                                                  {"ln(e)", 1}};
        for (const auto& [text, value] : cases)
            QVERIFY2(valueOf(text) == value, text.c_str());
        QVERIFY(std::isnan(valueOf("if(sqrt(-x) > 1, 1, 2)")));
        QCOMPARE(
            latexOf(Formula("if(n <= 2, floor(n), mod(n, 3))")),
            R"(\begin{cases} \left\lfloor n\right\rfloor  & \text{if } n \le 2 \\ \operatorname{mod}\left(n, 3\right) & \text{otherwise} \end{cases})");
    }

    void aSavedParameterKeepsItsNameFromTheNewWords() {
        const Names own{{"floor", 2}, {"mod", 3}, {"if", 5}, {"ln", 7}, {"e", 11}};
        QCOMPARE(evaluate<double>(Formula("floor*mod*if*ln*e").bound({}, own), {}), 2310.0);
    }

    void namesTheColumnAndCause() {
        const std::vector<std::tuple<std::string, int, std::string>> cases{
            {"1 + * 2", 5, "expected a number"},
            {"(x + 1", 1, "never closed"},
            {"x)", 2, "closes no bracket"},
            {"2x", 2, "operator is missing"},
            {"x +", 4, "ends where"},
            {"1 + sqr(x)", 5, "did you mean \"sqrt\""},
            {"x + z", 5, "unknown name \"z\""},
            {"min(x)", 1, "two or more"},
            {"sin(x, y)", 1, "one argument"},
            {"0,5", 2, "with a point"},
            {"1.2.3", 1, "not a finite number"},
            {"", 1, "empty"},
            {"x − $", 5, "\"$\""},
            {"if(x, y)", 1, "three arguments"},
            {"mod(x, y, 1)", 1, "two arguments"},
            {"1 < x < 3", 7, "cannot be chained"},
            {"x = 2", 3, "write =="},
            {"sin x", 5, "in brackets"}};
        for (const auto& [text, column, cause] : cases) {
            const InputError error = errorOf([&text = text] { valueOf(text); });
            QVERIFY_CONTAINS(error.cause(), cause);
            QCOMPARE(error.column(), column);
        }
    }

    void refusesWhatIsTooLongOrTooDeep() {
        std::string sum = "11";
        while (sum.size() < Formula::longest)
            sum += "+1";
        QCOMPARE(valueOf(sum), 5010.0);
        QVERIFY_CONTAINS(errorOf([&] { valueOf(sum + " "); }).cause(), "10,000");
        const auto nested = [](std::size_t depth) {
            return std::string(depth, '(') + "x" + std::string(depth, ')');
        };
        QCOMPARE(valueOf(nested(200)), 2.0);
        QVERIFY_CONTAINS(errorOf([&] { valueOf(nested(201)); }).cause(), "200 deep");
        QVERIFY_CONTAINS(errorOf([] { valueOf(std::string(5000, '-') + "x"); }).cause(), "200 deep");
    }

    void derivativesMatchDifferences() {
        QVERIFY(holds([] {
            const Formula formula = Formula(anyFormula(3)).bound({"x", "y"});
            const Vector at{anyBetween(-1.5, 1.5), anyBetween(-1.5, 1.5)};
            // Differences in wide arithmetic are good to every digit of a double.
            const auto f = [&](double dx, double dy) {
                return evaluate<Wide>(formula, std::array{Wide(at[0]) + dx, Wide(at[1]) + dy});
            };
            const double h = 1e-14;
            std::array<Dual, 2> gradient;
            differentiate<Dual>(formula, std::array{Dual(at[0], 1), Dual(at[1], 0)}, gradient);
            Vector plain(2);
            differentiate<double>(formula, at, plain);
            const auto agrees = [](double exact, const Wide& difference) {
                return std::abs(exact - math::value(difference)) <= 1e-9 * (1 + std::abs(exact));
            };
            RC_ASSERT(agrees(plain[0], (f(h, 0) - f(-h, 0)) / (2 * h)));
            RC_ASSERT(agrees(plain[1], (f(0, h) - f(0, -h)) / (2 * h)));
            RC_ASSERT(agrees(gradient[0].slope, (f(h, 0) - f(0, 0) * 2.0 + f(-h, 0)) / (h * h)));
            RC_ASSERT(agrees(gradient[1].slope, (f(h, h) - f(h, -h) - f(-h, h) + f(-h, -h)) / (4 * h * h)));
        }));
    }

    void powersAreSmoothAtZeroAndForNegativeBases() {
        std::array<Dual, 2> gradient;
        differentiate<Dual>(Formula("x^2 + x^1 + x^0 + y^3").bound({"x", "y"}),
                            std::array{Dual(0, 1), Dual(-2, 1)}, gradient);
        QCOMPARE(Vector({gradient[0].value, gradient[0].slope, gradient[1].value, gradient[1].slope}),
                 Vector({1, 2, 12, -12}));
    }

    void recognisesQuadratics() {
        for (const char* const text : {"x^2/2 + 10*y^2", "(x - sin(1))*(y + 2)", "-x"})
            QVERIFY2(isQuadratic(Formula(text).bound({"x", "y"})), text);
        for (const char* const text : {"x^3", "x*x*y", "1/x", "(y - x^2)^2", "abs(x)", "2^x"})
            QVERIFY2(!isQuadratic(Formula(text).bound({"x", "y"})), text);
    }

    void typesetsAsLatex() {
        QCOMPARE(latexOf(Formula("(w-1)/w*(5-3*w1)^2")),
                 R"(\frac{w - 1}{w} \, \left(5 - 3 \, w_{1}\right)^{2})");
        QCOMPARE(latexOf(Formula("-(phi+my_k)-(n-1)")),
                 R"(-\left(\varphi + \mathrm{my}_{k}\right) - \left(n - 1\right))");
    }
};

STEPSCOPE_TEST(FormulaTest)
#include "formula_test.moc"
