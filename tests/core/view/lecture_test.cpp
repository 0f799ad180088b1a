#include "core/formula/latex_text.h"
#include "core/view/comparison.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

const std::string onTwoEigenvalues =
    "iterations = 1000\n[objective]\nkind = 'spectrum'\neigenvalues = [0.3, 1]\n[[run]]\n";

MethodCard wholeCard(const std::string& toml) {
    const Study study = finishedStudyOf(toml);
    MethodCard card = methodCard(study, Task::unwatched());
    card.add(guaranteeVerdicts(study, Task::unwatched()));
    card.add(alwaysAnswer(study, Task::unwatched()));
    return card;
}

} // namespace

class LectureTest : public QObject {
    Q_OBJECT

private slots:
    void theCardHasTheFamiliarFormulaAndOneLineForEachAnswer() {
        const MethodCard ball = wholeCard(onTwoEigenvalues + "method = 'heavy-ball'\nmomentum = 0.5");
        QCOMPARE(ball.formulas, Texts({"x⁺ = x − a∇f(x) + 0.5 (x − x⁻)"}));
        QCOMPARE(ball.multistep.at(1), "α₁ = −(1+q), α₀ = q, q = 0.5, h = a");
        // The paper's form does not hold on another schedule, so the row is shown.
        QCOMPARE(
            wholeCard(onTwoEigenvalues + "method = 'nag-sc'\nmomentum = 0\nschedule = 'list'\nvalues = [0.5]")
                .formulas,
            Texts({"x_{n+2} = x_{n+1} − 0.5 ∇f(x_{n+1}) at n = 1,000"}));
        const auto answers = [](const std::string& run) {
            const auto lines =
                wholeCard("iterations = 1000\n[objective]\nkind = 'hilbert'\ndimension = 9\n[[run]]\n" + run)
                    .answers();
            return lines.at(0).text.substr(0, 8) + " | " + lines.at(1).text + " | " +
                   lines.at(2).text.substr(0, 11);
        };
        QCOMPARE(answers("method = 'nag-c'"),
                 "Converge | Stable: λa reaches 0.25 of the allowed 0.333. | Yes: f − ");
        QCOMPARE(answers("method = 'nag-c'\na = '1/L'"),
                 "Diverges | Unsafe. Keep a below 0.193. | No. It fail");
        QCOMPARE(answers("method = 'nsm'"), "Converge | Safe: no error grows above its start. | No. It fail");
        QCOMPARE(answers("method = 'adam'\na = 1e-9"), "Not yet. | Not analysed. | Not known.");
    }

    void theCurvatureAlongTheRunExplainsAnUnsafeStep() {
        // f″ = 12x², so the first step is unstable, lands at −0.2, and all later ones are stable.
        const std::string toml =
            "iterations = 50\n[objective]\nkind = 'formula'\nf = 'x^4'\nstart = [1]\n[[run]]\n"
            "method = 'gradient-descent'\na = 0.3\n[view]\nspectrum.show = 'top'";
        const Figure figure = figureOf(finishedStudyOf(toml), "spectrum");
        QCOMPARE_NEAR(seriesNamed(figure, "Gradient descent").points.at(1).y, 0.48, 1e-12);
        QCOMPARE_NEAR(seriesNamed(figure, "Gradient descent limit").points.at(0).y, 2 / 0.3, 1e-3);
        QVERIFY_CONTAINS(wholeCard(toml).verdicts.front().sentence, "But here f curves less");
    }

    void aModulusNearOneCanBeSeenOnALogScale() {
        const Figure figure = figureOf(
            finishedStudyOf(onTwoEigenvalues + "method = 'nsm'\n[view]\nroot-modulus.y_scale = 'log'"),
            "root-modulus");
        // NSM's roots have the modulus n/(n + 3).
        QCOMPARE_NEAR(seriesNamed(figure, "NSM at the eigenvalues").points.back().y, 3.0 / 1003, 1e-9);
        QVERIFY(figure.y.logarithmic && figure.y.range.contains(3.0 / 1003));
    }

    void theModulusIsShownUpToTheTopEigenvalueBeyondALocalL() {
        // f″ is −0.97 at the start, and 2 at the minimiser 1.
        const Figure figure = figureOf(
            finishedStudyOf("[objective]\nkind = 'formula'\nf = 'x^4/4 - x^2/2 + y^2/20'\nstart = [0.1, 1]\n"
                            "[[run]]\nmethod = 'gradient-descent'\na = 0.1"),
            "root-modulus");
        QVERIFY(figure.x.range.contains(2));
    }

    void aFamilyOfCurvesHasOneEntryForEachRunAndATagOnEach() {
        const Figure figure =
            figureOf(finishedStudyOf(
                         onTwoEigenvalues +
                         "method = 'nsm'\n[[run]]\nmethod = 'nag-c'\n[view]\nroot-modulus.steps = [1, 5, 9]"),
                     "root-modulus");
        QCOMPARE(
            std::ranges::count_if(figure.series, [](const Series& series) { return !series.legend.empty(); }),
            2);
        QCOMPARE(figure.tags.size(), 6U);
        QCOMPARE_NEAR(figure.tags[1].at.y, 5.0 / 8, 1e-9);
    }

    void theComparisonHasEachRunAndKeepsItsNameAsText() {
        const Comparison table =
            comparisonOf(finishedStudyOf("iterations = 5\n[objective]\nkind = 'huber'\n[[run]]\nmethod = "
                                         "'nag-c'\nname = '=a_b & 5%'\n[[run]]\nmethod = 'adam'"),
                         Task::unwatched());
        QCOMPARE_NEAR(std::get<double>(table.rows[0].at(7)), 2.0 / 64, 1e-6);
        QCOMPARE(Comparison::shown(table.rows[0].at(8)) + " " + Comparison::shown(table.rows[0].at(10)),
                 "yes 2");
        QCOMPARE(csvRows(table.csv())[1][0], "'=a_b & 5%");
        QVERIFY_CONTAINS(table.latex(), "=a\\_b \\& 5\\% & $0.25$ & finished");
        QCOMPARE(latexOfText("β₁ = −1, é 字"),
                 R"(\ensuremath{\beta}\ensuremath{{}_{1}} = \ensuremath{-}1, é )"
                 R"({\ifdefined\Umathchar 字\else[U+5B57]\fi})");
        QVERIFY_CONTAINS(table.latex(), "& -- & -- & unknown & -- & -- & -- \\\\");
    }

    void aSimplifiedLineKeepsItsSpikes() {
        Path line;
        for (int i = 0; i <= 1000; ++i)
            line.push_back({1.0 * i, i == 500 ? 9 : 1e-3 * std::sin(i)});
        const Path fewer = simplified(line, 0.1);
        QVERIFY(fewer.size() == 5 && fewer[2] == line[500] && fewer.back() == line.back());
    }
};

STEPSCOPE_TEST(LectureTest)
#include "lecture_test.moc"
