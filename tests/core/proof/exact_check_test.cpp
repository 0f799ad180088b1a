#include "core/proof/periodic_search.h"
#include "core/proof/power_search.h"
#include "core/proof/proof_script.h"
#include "tests/support/core_support.h"
#include "tests/support/property.h"

#include <QProcess>

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// In isolated mode and without site packages, so that only the standard library is there.
bool scriptPasses(const std::string& script) {
    const Scratch scratch;
    QProcess python;
    python.start(pythonProgram(), {"-I", "-S", scratch.write("proof.py", script).c_str()});
    python.waitForFinished(-1);
    const bool passed =
        python.exitCode() == 0 && python.readAllStandardOutput().startsWith("The proof holds");
    if (!passed && python.readAllStandardError().trimmed() != "The proof does not hold.")
        throw std::runtime_error("the script broke");
    return passed;
}

/// NAG-sc with the momentum 1/2.
const proof::TailRows nesterovRows{{{0.5, -1.5}, {-0.5, 1.5}}};

/// Both the program and the script must accept it, and reject it once any one weight is spoiled.
template <class Proof>
void compareVerdictsOn(const Proof& sound) {
    const Task& task = Task::unwatched();
    QVERIFY(proof::holds(sound, task) && scriptPasses(proof::scriptOf(sound)));
    const proof::Rational largest = abs(std::ranges::max(
        sound.weights, {}, [](const proof::Rational& weight) { return std::abs(weight.get_d()); }));
    for (std::size_t i = 0; i < sound.weights.size(); ++i) {
        Proof spoiled = sound;
        spoiled.weights[i] -= largest * 1e12;
        QVERIFY(!proof::holds(spoiled, task));
        QVERIFY(i + 1 < sound.weights.size() || !scriptPasses(proof::scriptOf(spoiled)));
    }
}

} // namespace

class ExactCheckTest : public QObject {
    Q_OBJECT

private slots:
    void definitenessIsDecidedBeyondDoublePrecision() {
        const proof::Rational tiny(1e-30);
        const Task& task = Task::unwatched();
        QVERIFY(proof::isPositiveDefinite({1, 1, 1, 1 + tiny}, 2, task));
        QVERIFY(!proof::isPositiveDefinite({1, 1, 1, 1}, 2, task));
        QVERIFY(!proof::isPositiveDefinite({1, 1, 1, 1 - tiny * tiny}, 2, task));
        QVERIFY(!proof::isPositiveDefinite({2, 0, 2, 0, 1e-300, 0, 2, 0, 1}, 3, task));
    }

    void aPolynomialWithARootInTheRangeIsNeverPositive() {
        QVERIFY(test::holds([] {
            const proof::Rational root = anyBetween(0.01, 1);
            const proof::ExactPolynomial square({0, 0, root * root, -2 * root, 1});
            RC_ASSERT(!square.isPositiveUpTo(1) && square.isPositiveUpTo(root * 0.99));
            RC_ASSERT((square + proof::ExactPolynomial({0, 0, 1e-4})).isPositiveUpTo(1));
        }));
    }

    void aRateIsRejectedIfAWeightOrTheClaimIsSpoiled() {
        QSKIP_WITHOUT_PYTHON();
        const auto found = proof::findRate(nesterovRows, {0.1, 0, 1e-5}, Task::unwatched());
        QVERIFY(found);
        compareVerdictsOn(*found);
        proof::PeriodicProof bolder = *found;
        bolder.rate -= 1e-4;
        QVERIFY(!proof::holds(bolder, Task::unwatched()) && !scriptPasses(proof::scriptOf(bolder)));
    }

    void aConvexProofNeedsItsEqualitiesExactly() {
        QSKIP_WITHOUT_PYTHON();
        const auto found = proof::findConvexProof(nesterovRows, Task::unwatched());
        QVERIFY(found);
        compareVerdictsOn(*found);
        proof::PeriodicProof inexact = *found;
        inexact.weights.back() += 1e-40;
        QVERIFY(!proof::holds(inexact, Task::unwatched()) && !scriptPasses(proof::scriptOf(inexact)));
    }

    void aPowerIsRejectedIfAWeightOrTheClaimIsSpoiled() {
        QSKIP_WITHOUT_PYTHON();
        const auto rows = proof::rationalRowsOf(methodOf({{"method", "nag-c"}}), Task::unwatched());
        QVERIFY(rows);
        // The momentum n/(n + 3) is 1/(1 + 3t).
        QVERIFY(rows->divisor.coefficients() == proof::Rationals({1, 3}) &&
                rows->momentum.coefficients() == proof::Rationals(1, 1));
        const auto found = proof::findPower(*rows, true, Task::unwatched());
        QVERIFY(found);
        compareVerdictsOn(*found);
        proof::PowerProof bolder = *found;
        bolder.power = 2.1;
        QVERIFY(!proof::holds(bolder, Task::unwatched()) && !scriptPasses(proof::scriptOf(bolder)));
    }

    void theScriptAgreesOnRowsInThetaAndOnALongPeriod() {
        QSKIP_WITHOUT_PYTHON();
        const Task& task = Task::unwatched();
        const auto rows = proof::rationalRowsOf(methodOf({{"method", "fista"}}), task);
        QVERIFY(rows && rows->variable == proof::RowVariable::Theta);
        QVERIFY(scriptPasses(proof::scriptOf(proof::findPower(*rows, false, task).value())));
        const proof::TailRows steps(20, {{-1}, {1}});
        const proof::PeriodicProof found = proof::findRate(steps, {0.1, 0, 1e-5}, task).value();
        QCOMPARE_NEAR(found.rate, 0.9, 1e-5);
        QVERIFY(scriptPasses(proof::scriptOf(found)));
    }
};

STEPSCOPE_TEST(ExactCheckTest)
#include "exact_check_test.moc"
