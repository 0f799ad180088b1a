#include "core/base/random.h"
#include "tests/support/core_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

const Task& unwatched = Task::unwatched();

struct Sampled {
    double value;
    Vector gradient;
};

Sampled sampled(const Objective& objective, const Vector& x) {
    Vector gradient(x.size());
    const double value = objective.evaluate(x, gradient);
    return {value, gradient};
}

std::shared_ptr<const Problem> withFiles(const std::string& keys) {
    const Scratch scratch;
    scratch.write("rows", "1 1:0.5 2:-1 3:2\n-1 1:1.5 3:0.25\n1 2:0.75\n-1 1:-1 2:2 3:1\n1 1:2 3:-1\n");
    scratch.write(
        "matrix",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n1 1 2\n2 2 2\n3 3 2\n2 1 -1\n3 2 -1\n");
    scratch.write("saddle", "%%MatrixMarket matrix array real symmetric\n2 2\n1\n3\n1\n");
    scratch.write("one", "1 1:1\n-1 1:1\n");
    return problemOf(keys, scratch.folder());
}

} // namespace

class ObjectiveTest : public QObject {
    Q_OBJECT

private slots:
    void derivativesMatchDifferences_data() {
        QTest::addColumn<QString>("keys");
        for (const char* const keys :
             {"kind = 'hilbert'\ndimension = 40", "kind = 'cahn-hilliard'\npoints = 3",
              "kind = 'cahn-hilliard'\npoints = 4", "kind = 'cahn-hilliard'\npoints = 61",
              "kind = 'log-sum-exp'\nrows = 301\ndimension = 19",
              "kind = 'log-sum-exp'\nfile = 'rows'\nsigma = 0.5",
              "kind = 'logistic'\nrows = 300\ndimension = 30\ndensity = 0.3",
              "kind = 'logistic'\nfile = 'rows'\nlambda = 0.1", "kind = 'sum-of-squares'",
              "kind = 'least-squares'\nfile = 'rows'\nlambda = 0.2\nintercept = true",
              "kind = 'matrix'\nfile = 'matrix'", "kind = 'spectrum'",
              "kind = 'nesterov-worst'\ndimension = 9", "kind = 'huber'\ndimension = 9\nthreshold = 0.7",
              "kind = 'formula'\nf = '(1-x1)^2 + b*(x3-x1^2)^2 + sin(x2)'\nparameters = { b = 3 }"})
            QTest::newRow(qPrintable(QString(keys).simplified())) << keys;
    }

    void derivativesMatchDifferences() {
        QFETCH(const QString, keys);
        const auto problem = withFiles(keys.toStdString());
        const Objective& objective = problem->objective();
        Random random(5, 0);
        const double h = 1e-5;
        Vector x(problem->dimension());
        Vector direction = x;
        Vector ahead = x;
        Vector behind = x;
        for (std::size_t i = 0; i < x.size(); ++i) {
            x[i] = 2 * random.uniform() - 1;
            direction[i] = random.normal();
            ahead[i] = x[i] + h * direction[i];
            behind[i] = x[i] - h * direction[i];
        }
        const Sampled front = sampled(objective, ahead);
        const Sampled back = sampled(objective, behind);
        const double slope = std::inner_product(direction.begin(), direction.end(),
                                                sampled(objective, x).gradient.begin(), 0.0);
        QCOMPARE_NEAR(slope, (front.value - back.value) / (2 * h), 1e-7 * (1 + std::abs(slope)));
        Vector product(x.size());
        objective.hessianAt(x, unwatched)(direction, product);
        for (std::size_t i = 0; i < x.size(); ++i)
            QCOMPARE_NEAR(product[i], (front.gradient[i] - back.gradient[i]) / (2 * h),
                          1e-7 * (1 + std::abs(product[i])));

        if (problem->traits().localSmoothness)
            return;
        const Vector eigenvalues = spectrumAt(objective, x, unwatched).values;
        QVERIFY(eigenvalues.back() <= problem->smoothness(unwatched) * (1 + 1e-12));
        QVERIFY(eigenvalues.front() >= problem->strongConvexity(unwatched) - 1e-12);
        if (const auto& minimum = problem->minimum(unwatched)) {
            const Sampled best = sampled(objective, minimum->point);
            QCOMPARE_NEAR(best.value, minimum->value, 1e-14);
            for (const double entry : best.gradient)
                QCOMPARE_NEAR(entry, 0, 1e-11);
        }
    }

    void hilbertEqualsTheFullMatrix() {
        const auto problem = problemOf("kind = 'hilbert'\ndimension = 700");
        Random random(2, 0);
        Vector x(700);
        for (double& entry : x)
            entry = random.normal();
        const Vector gradient = sampled(problem->objective(), x).gradient;
        for (std::size_t i = 0; i < x.size(); ++i) {
            long double exact = 0;
            for (std::size_t j = 0; j < x.size(); ++j)
                exact += x[j] / static_cast<long double>(i + j + 1);
            QCOMPARE_NEAR(gradient[i], static_cast<double>(exact), 4e-15);
        }
        QCOMPARE_NEAR(problemOf("kind = 'hilbert'\ndimension = 10000")->smoothness(unwatched), 2.611780068693,
                      1e-12);
        QCOMPARE(problemOf("kind = 'hilbert'\ndimension = 2")->strongConvexity(unwatched),
                 (4 - std::sqrt(13.0)) / 6);
    }

    void cahnHilliardHasItsKnownValues() {
        const auto problem = problemOf("kind = 'cahn-hilliard'\npoints = 1001");
        QCOMPARE_NEAR(sampled(problem->objective(), problem->start()).value, 1.8870833333332, 1e-13);
        QCOMPARE_NEAR(problem->minimum(unwatched)->value, 1.8839998232456, 1e-13);
        QVERIFY(problem->minimum(unwatched)->estimated);
        const Spectrum spectrum =
            spectrumAt(problem->objective(), problem->minimum(unwatched)->point, unwatched);
        QVERIFY(!spectrum.estimated);
        QCOMPARE_NEAR(spectrum.values.front(), 0.00929278, 1e-8);
        QCOMPARE_NEAR(spectrum.values.back(), 4000.00004, 1e-5);
    }

    void lossesStayFiniteAtHugeMargins() {
        for (const double margin : {1000.0, -1000.0}) {
            const Sampled logistic =
                sampled(withFiles("kind = 'logistic'\nfile = 'one'\nlambda = 0")->objective(), {margin});
            QCOMPARE(logistic.value, 500.0);
            QCOMPARE(logistic.gradient[0], margin / 2000);
            const Sampled smoothMax =
                sampled(withFiles("kind = 'log-sum-exp'\nfile = 'one'\nsigma = 1")->objective(), {margin});
            QCOMPARE(smoothMax.value, margin + std::log(std::exp(1.0) + std::exp(-1.0)));
            QCOMPARE(smoothMax.gradient[0], 1.0);
        }
    }

    void findsMinimaOrSaysThereIsNone() {
        QVERIFY(!withFiles("kind = 'log-sum-exp'\nfile = 'one'")->minimum(unwatched));
        QCOMPARE(withFiles("kind = 'logistic'\nfile = 'one'")->minimum(unwatched)->value, std::log(2.0));
        QCOMPARE(withFiles("kind = 'least-squares'\nfile = 'one'")->minimum(unwatched)->value, 0.5);
        QCOMPARE(problemOf("kind = 'nesterov-worst'\ndimension = 7")->minimum(unwatched)->value, -7.0 / 64);
        QVERIFY(!problemOf("kind = 'hilbert'\nminimum = 'none'")->minimum(unwatched));
        QCOMPARE(problemOf("kind = 'hilbert'\nminimum = -2")->minimum(unwatched)->value, -2.0);
        QCOMPARE(exactText(problemOf("kind = 'formula'\nf = '((x+y)^2 + 25*(x-y)^2)/4'\nstart = [-2, -0.6]")
                               ->minimum(unwatched)
                               ->value),
                 "0");
        const auto rosenbrock =
            problemOf("kind = 'formula'\nf = '(1-x)^2 + 100*(y-x^2)^2'\nstart = [-1.2, 1]");
        QCOMPARE_NEAR(rosenbrock->minimum(unwatched)->point[0], 1, 1e-12);
        QCOMPARE(rosenbrock->convexity(unwatched), Convexity::NotConvex);
    }

    void matricesKnowTheirEigenvalues() {
        const auto small = withFiles("kind = 'matrix'\nfile = 'matrix'");
        QCOMPARE(small->smoothness(unwatched), 2 + std::sqrt(2.0));
        QCOMPARE(small->strongConvexity(unwatched), 2 - std::sqrt(2.0));
        const auto saddle = withFiles("kind = 'matrix'\nfile = 'saddle'");
        QVERIFY(!saddle->minimum(unwatched));
        QVERIFY_CONTAINS(joined(saddle->notices(unwatched), ""), "indefinite");

        // Too large to be formed whole: diag(first, 2, 3, …, 1500).
        for (const double first : {0.5, 0.0, -1e-4}) {
            const Scratch scratch;
            std::string text =
                "%%MatrixMarket matrix coordinate real general\n1500 1500 1500\n1 1 " + exactText(first);
            for (int i = 2; i <= 1500; ++i)
                text += "\n" + joined(Texts(3, std::to_string(i)), " ");
            scratch.write("large", text);
            const auto large = problemOf("kind = 'matrix'\nfile = 'large'", scratch.folder());
            QCOMPARE(large->smoothness(unwatched), 1500.0);
            QCOMPARE_NEAR(large->strongConvexity(unwatched), std::max(first, 0.0), 1e-11);
            QCOMPARE(large->convexity(unwatched), first < 0 ? Convexity::NotConvex : Convexity::Convex);
            QVERIFY(spectrumAt(large->objective(), large->start(), unwatched).estimated);
        }
    }

    void typedObjectivesExplainTheirErrors() {
        const auto errorFor = [](const std::string& f) {
            return std::string(errorOf([&] { problemOf("kind = 'formula'\nf = '" + f + "'"); }).what());
        };
        QVERIFY_CONTAINS(errorFor("x101"), "x1 to x100");
        QVERIFY_CONTAINS(errorFor("x + x2"), "not both");
        QVERIFY_CONTAINS(errorFor("3"), "must use x");
        QVERIFY_CONTAINS(errorFor("x + c"), "test.toml:4: objective, f, column 5: unknown name");
        QVERIFY_CONTAINS(errorFor("log(-x)"), "not finite at the start");
        QCOMPARE(problemOf("kind = 'formula'\nf = 'x100^2'")->dimension(), 100U);
    }
};

STEPSCOPE_TEST(ObjectiveTest)
#include "objective_test.moc"
