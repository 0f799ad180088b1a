#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

constexpr const char* rosenbrock = "kind = 'formula'\nf = '(1 - x)^2 + 100*(y - x^2)^2'\nstart = [2, 5]";

Study searchStudy(const std::string& top, const std::string& objective, const std::string& run) {
    return finishedStudyOf(top + "\n[objective]\n" + objective + "\n[[run]]\n" + run);
}

Vector valuesOnRosenbrock(const std::string& run) {
    return valuesOf(*searchStudy("iterations = 30", rosenbrock, run).runs[0]);
}

} // namespace

class LineSearchTest : public QObject {
    Q_OBJECT

private slots:
    void backtrackingTakesTheKnownNumberOfIterations() {
        for (const auto& [objective, iterations] :
             {std::pair("kind = 'formula'\nf = 'x^2 + 0.01*y^2'\nstart = [0.01, 1]", 201U),
              {rosenbrock, 6890U}})
            QCOMPARE(valuesOf(*searchStudy("iterations = 10000\ntolerance = 1e-5", objective,
                                           "method = 'armijo'\na = 2\nshare = 0.25")
                                   .runs[0])
                         .size(),
                     iterations + 1);
    }

    /// From this start, each exact step multiplies f by ((κ − 1)/(κ + 1))².
    void anExactSearchMeetsKantorovichsBound() {
        const Vector values = valuesOf(*searchStudy("iterations = 20",
                                                    "kind = 'spectrum'\neigenvalues = [1, 9]\nstart = [9, 1]",
                                                    "method = 'exact-line-search'")
                                            .runs[0]);
        QCOMPARE_NEAR(values.at(20) / values[0] / std::pow(0.64, 20), 1, 1e-9);
    }

    void newtonSolvesAQuadraticInOneStep() {
        for (const char* const objective :
             {"kind = 'sum-of-squares'", "kind = 'sum-of-squares'\ndimension = 300",
              "kind = 'spectrum'\neigenvalues = [0, 1, 5]"}) {
            const Vector values =
                valuesOf(*searchStudy("iterations = 3", objective, "method = 'newton'").runs[0]);
            QCOMPARE_NEAR(values.at(1) / values[0], 0, 1e-18);
        }
    }

    void newtonGoesDownhillWhereFIsNotConvexOrIsFlat() {
        for (const auto& [objective, least] :
             {std::pair("kind = 'formula'\nf = 'cos(x)'\nstart = [0.3]", -1.0), {"kind = 'huber'", 0.0}})
            QCOMPARE_NEAR(
                valuesOf(*searchStudy("iterations = 40", objective, "method = 'newton'").runs[0]).back(),
                least, 1e-14);
    }

    void aSingularHessianEndsNewtonsPlainMethod() {
        const Study study =
            searchStudy("", "kind = 'huber'", "method = 'rule'\nrule = 'x = x - hessian_solve(x, grad(x))'");
        QVERIFY_CONTAINS(study.runs[0]->status().cause, "line 1 solves with a Hessian that is singular");
    }

    void everySearchEndsWhereRoundingHidesTheFall() {
        for (const std::string method : {"armijo", "exact-line-search", "newton", "fista-backtracking"}) {
            const Study study =
                searchStudy("iterations = 400", "kind = 'logistic'\nrows = 40\ndimension = 3\nlambda = 0.1",
                            "method = '" + method + "'");
            const Trace::Rows rows = study.runs[0]->trace().rows();
            QCOMPARE(study.runs[0]->status().ending, Ending::Finished);
            QVERIFY2(rows.gradientNorm[rows.size - 1] < 1e-7, method.c_str());
        }
    }

    void printedAlgorithmsRunAsTheirRules() {
        QCOMPARE(valuesOnRosenbrock(R"(method = 'rule'
                     rule = '''
                     t = 1
                     while f(x_k - t \nabla f(x_k)) > f(x_k) - 0.25 t \|\nabla f(x_k)\|^2 do t \leftarrow t/2
                     x_{k+1} = x_k - t \nabla f(x_k)''')"),
                 valuesOnRosenbrock("method = 'armijo'\na = 1\nshare = 0.25"));
        QCOMPARE(valuesOnRosenbrock(R"(method = 'rule'
                     rule = 'x_{k+1} = x_k - [\nabla^2 f(x_k)]^{-1} \nabla f(x_k)')"),
                 valuesOnRosenbrock("method = 'rule'\nrule = 'x = x - hessian_solve(x, grad(x))'"));
    }

    void anEndlessLoopStopsItsRun() {
        const Study study = searchStudy(
            "", rosenbrock,
            "method = 'rule'\nrule = '''\nt = a\nwhile t > 0\nt = t + 1\nend\nx = x - t*grad(x)'''");
        QCOMPARE(study.runs[0]->status().ending, Ending::Undefined);
        QVERIFY_CONTAINS(study.runs[0]->status().cause, "10,000");
        QVERIFY_CONTAINS(study.runs[0]->status().cause, "line 2");
    }

    /// On x²/2 the search fails with 6 and 3, and succeeds with 1.5.
    void viewsShowWhatASearchCostsAndFinds() {
        const Study study =
            searchStudy("iterations = 4", "kind = 'spectrum'\neigenvalues = [1]",
                        "method = 'armijo'\na = 6\nname = 'A'\n[[run]]\nmethod = 'heun'\nname = "
                        "'H'\na = 0.5\n[view]\nconvergence.x = 'evaluations'");
        const Path counted = seriesNamed(figureOf(study, "convergence"), "A").points;
        QCOMPARE(counted.at(4).x - counted[3].x, 4);
        QCOMPARE(seriesNamed(figureOf(study, "schedule"), "A: t").points.at(2).y, 1.5);
        Study byPass = study;
        byPass.experiment.view.set("convergence.x", "pass");
        const Point last = seriesNamed(figureOf(byPass, "convergence"), "H").points.back();
        QCOMPARE(last.x, 2);
        QCOMPARE_NEAR(last.y, std::pow(0.625, 4) / 2, 1e-15);
    }
};

STEPSCOPE_TEST(LineSearchTest)
#include "line_search_test.moc"
