#include "core/base/random.h"
#include "core/objective/term.h"
#include "core/solver/driver.h"
#include "core/view/comparison.h"
#include "core/view/method_card.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

class OracleTest : public QObject {
    Q_OBJECT

private slots:
    /// On a large quadratic, a run works out FISTA's gradient from those at its last two outputs. The oracle
    /// here evaluates every point.
    void anExtrapolatedGradientIsTheTrueOne() {
        for (const std::string keys :
             {"method = 'fista'", "method = 'fista'\nrestart = 'fixed'\nrestart_every = 7",
              "method = 'chambolle-dossal'\nrestart = 'gradient'",
              "method = 'rule'\nrule = 'x = prox(x - a*grad(x), a)'"}) {
            const Study study = finishedStudyOf(
                "iterations = 20\n[objective]\nkind = 'least-squares'\nrows = 1100\ndimension = 500\n"
                "minimum = 'none'\nL = 4\nterm = 'l1'\nweight = 0.05\n[[run]]\n" +
                keys);
            const Problem& problem = *study.problem;
            const auto plan = study.runs[0]->plan();
            FunctionOracle plain(
                [&](Evaluation& at) { at.value = problem.objective().evaluate(at.point, at.gradient); },
                [&](std::span<double> v, double t) { problem.term()->prox(v, t); });
            Driver driver(plan->method(), plain, {.start = problem.start()});
            const Trace::Rows rows = study.runs[0]->trace().rows();
            QCOMPARE(rows.size, 21U);
            // An adaptive restart goes by the gradient mapping, which this oracle does not have.
            for (std::size_t n = 0; n < rows.size && !(plan->restart() != Restart::None && rows.restarted(n));
                 ++n) {
                const Evaluation& at = *driver.ask();
                QCOMPARE_NEAR(at.value + problem.term()->value(at.point), rows.value[n],
                              1e-13 * rows.value[n]);
                driver.advance();
            }
        }
    }

    void pointsOnSparseDataGetTheSameBitsInPairs() {
        Random random(5, 0);
        std::string rows;
        for (int row = 0; row < 700; ++row) {
            rows += row % 2 == 0 ? "1" : "-1";
            // The margins rise from row to row, so that LogSumExp rescales its sums on the way.
            for (int column = 1 + (row % 3); column <= 81; column += 3 + (row % 4))
                rows += " " + std::to_string(column) + ":" + exactText(random.uniform() * row / 100);
            rows += "\n";
        }
        const Scratch scratch;
        scratch.write("data.svm", rows);
        for (const std::string kind : {"logistic", "least-squares", "log-sum-exp"}) {
            const auto problem = problemOf("kind = '" + kind + "'\nfile = 'data.svm'", scratch.folder());
            std::vector<Vector> points(5, Vector(problem->dimension()));
            std::vector<Vector> gradients = points;
            std::vector<Evaluation> together;
            for (std::size_t p = 0; p < points.size(); ++p) {
                std::ranges::generate(points[p], [&] { return random.uniform(); });
                together.push_back({points[p], gradients[p]});
            }
            problem->objective().evaluateAll(together, Task::unwatched());
            for (std::size_t p = 0; p < points.size(); ++p) {
                Vector alone(problem->dimension());
                QVERIFY(problem->objective().evaluate(points[p], alone) == together[p].value);
                QVERIFY(alone == gradients[p]);
            }
        }
    }

    void theTableAndTheCardAgreeOnASaddle() {
        const Study study = finishedStudyOf("iterations = 5\n[objective]\nkind = 'formula'\nf = 'x^2 - "
                                            "y^2/9'\n[[run]]\nmethod = 'gradient-descent'");
        const Task& task = Task::unwatched();
        const RunReport report(*study.runs[0], *study.problem, task);
        QVERIFY(report.onQuadratics()->outlook == Outlook::Unsafe && !report.largestSafeScale());
        QCOMPARE(methodCard(study, task).verdicts.front().headline, "Unsafe here");
        QVERIFY_CONTAINS(comparisonOf(study, task).csv(), ",unsafe,,");
    }
};

STEPSCOPE_TEST(OracleTest)
#include "oracle_test.moc"
