#include "core/formula/label.h"
#include "core/view/effort_table.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// With the step ½, gradient descent halves the gradient. It takes 20 steps to get below 1e-6.
const std::string halvingDescent =
    "[objective]\nkind = 'spectrum'\neigenvalues = [1]\n[[run]]\nmethod = 'gradient-descent'\na = 0.5\n";

} // namespace

class PaperTest : public QObject {
    Q_OBJECT

private slots:
    void onlyKnownMathematicsReachesLatex() {
        QCOMPARE(latexOfLabel("Ours, $\\beta\\le 2^-x_{k+1}$ & co"),
                 "Ours, $\\beta \\leq 2^{-}x_{k+1}$ \\& co");
        QCOMPARE(latexOfLabel("$β/\\sqrt s$"), "$\\beta /\\sqrt{s}$");
        for (const std::string& text :
             Texts{"$", "$5 and $6", "$\\input{a}$", "$x^1^2$", "$\\frac{a}$", "${$", "$a}$", "$\\$",
                   "$\\text{\\a}$", "$" + std::string(9999, '{') + "$"})
            QVERIFY2(partsOfLabel(text).size() == 1 && !partsOfLabel(text)[0].maths, text.c_str());
        QCOMPARE(joined(wordsOfLabel("a $b + c$, d"), "|"), "a|$b + c$,|d");
    }

    void theTableCountsWhatEachRunNeeds() {
        // The search tries the steps 2, 1 and ½. Only the last one is allowed to pass.
        const Study study = studyOf(
            halvingDescent +
            "[[run]]\nmethod = 'gradient-descent'\nname = '[slow]'\na = 1e-5\n[[run]]\nmethod = 'rule'\n"
            "rule = '''g = grad(x); t = 2\nwhile t + 0*f(x - t*g) > 0.6\nt = t/2\nend\nx = x - t*g'''");
        const Efforts efforts = effortsOf(study, "one", usualTolerance, Task::unwatched());
        const auto rows = csvRows(effortCsv({efforts}));
        QCOMPARE(joined(rows[0], ","), "experiment,run,iterations,gradients,values,seconds");
        QVERIFY(joined(rows[1], ",").starts_with("one,Gradient descent,20,20,0,"));
        QVERIFY(!efforts.runs[1].second);
        QCOMPARE(rows[3][2] + " " + rows[3][3] + " " + rows[3][4], "20 20 60");
        const Efforts other = effortsOf(studyOf(halvingDescent), "two", 0.25, Task::unwatched());
        QVERIFY_CONTAINS(
            effortTable({efforts, other}, usualTolerance, "values").latex(),
            "\\midrule\n  one & \\textbf{0} & -- & 60 \\\\\n  two & 0 &  &  \\\\\n  \\bottomrule");
    }

    void iterationsGrowWithTheConditionNumberOrItsRoot() {
        const Figure figure =
            figureOf(studyOf("iterations = 200000\n[objective]\nkind = 'spectrum'\nsmallest = 1\nlargest = "
                             "5\ndimension = 2\n[[run]]\nmethod = 'gradient-descent'\n"
                             "[[run]]\nmethod = 'nag-sc'\nname = 'N'\n[view.sweep]\nx = 'largest'\nx_range = "
                             "[100, 10000]\ncells = 2\nmetric = 'iterations'\ntolerance = 1e-9"),
                     "sweep");
        // After one step, the gradient is (1 − 1/κ)ⁿ, from a start of √(1 + κ²).
        for (const auto& [kappa, iterations] : seriesNamed(figure, "Gradient descent").points)
            QCOMPARE(iterations, std::ceil(std::log(1e-9 * std::hypot(1, kappa)) / std::log1p(-1 / kappa)));
        const Path& fast = seriesNamed(figure, "N").points;
        QCOMPARE_NEAR(std::log(fast.at(1).y / fast.at(0).y) / std::log(100), 0.5, 0.07);
    }

    void aTrajectorysNumbersHaveTheirIterations() {
        const Figure figure =
            figureOf(finishedStudyOf("iterations = 2\n[objective]\nkind = 'spectrum'\neigenvalues = [1, "
                                     "1]\n[[run]]\nmethod = 'gradient-descent'\na = 0.5\n"
                                     "[view]\ntrajectory.contours = false"),
                     "trajectory");
        std::string csv;
        figure.writeNumbers([&csv](std::string_view text) { csv += text; }, std::nullopt, Task::unwatched());
        QVERIFY(csv.starts_with(
            "series,curve,x,y,iteration\nGradient descent,1,1,1,0\nGradient descent,1,0.5,0.5,1\n"));
    }
};

STEPSCOPE_TEST(PaperTest)
#include "paper_test.moc"
