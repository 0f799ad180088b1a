#include "core/data/array_selection.h"
#include "tests/support/core_support.h"
#include "tests/support/data_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

std::vector<Vector> matrixOf(const std::string& text) {
    const Scratch scratch;
    return denseRows(symmetricMatrixOf(readDataFile(scratch.write("data", text)), {}));
}

const std::string banner = "%%MatrixMarket matrix ";

} // namespace

class MatrixMarketTest : public QObject {
    Q_OBJECT

private slots:
    void readsEveryFormOfOneMatrix() {
        const std::vector<Vector> expected{{4, 1}, {1, 3}};
        for (const std::string& text :
             {banner + "coordinate real symmetric\n2 2 3\n1 1 4\n2 1 1\n2 2 3\n",
              banner + "coordinate integer symmetric\n2 2 3\n1 1 4\n1 2 1\n2 2 3",
              banner + "coordinate real symmetric\n2 2 4\n1 1 4\n1 2 1\n2 1 1\n2 2 3",
              banner + "coordinate real general\n% note\n\n2 2 5\n1 1 1.5\n1 2 1\n2 1 1\n\n2 2 3\n1 1 2.5\n",
              banner + "array real general\n2 2\n4\n1\n1\n3",
              banner + "array unsigned-integer general\n2 2\n4\n1\n1\n3",
              banner + "array real general\n2 2\n4\n0.9999999999998863\n1.0000000000001137\n3",
              banner + "\u00A0array\u00A0real general\n2 2\n4\n1\n1\n3",
              banner + "array real symmetric\r2 2\r4.\r+1\r.3D+01\r",
              std::string("  %matrixmarket  MATRIX\tCoordinate  Real  Symmetric\n  2  2  3\n 1 1 4 "
                          "\n2\t1\t1\n2 2 3")})
            QVERIFY2(matrixOf(text) == expected, text.c_str());
        QVERIFY(matrixOf(banner + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1") ==
                std::vector<Vector>({{1, 1}, {1, 0}}));
    }

    void saysWhyAMatrixWillNotDo() {
        const std::map<std::string, std::string> faults{
            {"coordinate complex general\n1 1 1\n1 1 1 0", "data:1: the matrix is complex"},
            {"coordinate real skew-symmetric\n2 2 1\n2 1 1", "skew-symmetric"},
            {"coordinate real general\n3 4 1\n1 1 1",
             "the matrix is not square: it is 3 × 4; for ‖Ax − b‖², use"},
            {"coordinate real general\n2 2 1\n1 2 5",
             "data:3: the matrix is not symmetric: (2, 1) is 0 and (1, 2) is 5"},
            {"array real general\n2 2\n1\n2\n3\n4", "not symmetric"},
            {"coordinate real symmetric\n2 2 2\n1 2 5\n2 1 6",
             "data:4: the file says symmetric, but its two triangles disagree"},
            {"coordinate real symmetric\n2 2 3\n1 1 1\n2 2 1",
             "data:4: the file is cut short: it has 2 of the 3"},
            {"coordinate real symmetric\n2 2 2\n1 1 1\n2 2", "data:4: the value is missing"},
            {"coordinate real symmetric\n2 2 1\n1 1 1\n2 2 1", "data:4: there are more entries"},
            {"coordinate real symmetric\n2 2 1\n3 1 1", "the row 3 is outside 1 to 2"},
            {"coordinate real symmetric\n2 2 1\n1 1 nan", "data:3: \"nan\" is not a finite number"},
            {"coordinate real symmetric\n2 2 1\n1 1 1 1", "unexpected \"1\""},
            {"coordinate real\n1 1 1\n1 1 1", "general or symmetric"},
            // Counts are not trusted: neither of these allocates anything.
            {"coordinate real symmetric\n100000000 100000000 900000000000\n1 1 1", "cut short"},
            {"array real general\n2000000000 2000000000\n1", "from 1 to 100,000,000"}};
        for (const auto& [text, message] : faults)
            QVERIFY_CONTAINS(errorOf([&text = text] { matrixOf(banner + text); }).what(), message);
    }
};

STEPSCOPE_TEST(MatrixMarketTest)
#include "matrix_market_test.moc"
