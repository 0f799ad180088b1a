#include "core/base/memory.h"
#include "core/data/preview.h"
#include "core/data/proposal.h"
#include "core/storage/experiment_file.h"
#include "tests/support/core_support.h"
#include "tests/support/data_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// NumPy, SciPy and matio wrote these files from the same four rows.
std::string sampleBytes(const std::string& name) {
    return contentsOf(sourcePath("tests/data/" + name));
}

Proposal proposalFor(const std::string& bytes) {
    const Scratch scratch;
    DataSource data;
    return proposeObjective(scratch.write("data", bytes), data, Task::unwatched());
}

const std::string tallMatrix = "%%MatrixMarket matrix coordinate real general\n3 2 2\n1 1 3\n2 2 1\n";

} // namespace

class ArrayTest : public QObject {
    Q_OBJECT

private slots:
    void everyFormatGivesTheSameRowsOrNoticesDamage() {
        for (const char* const name :
             {"rows.npy", "rows-half.npy", "rows.npz", "rows-sparse.npz", "rows.mat", "rows.tar.gz"}) {
            const std::string bytes = sampleBytes(name);
            QVERIFY2(load(bytes).rows == std::vector<Vector>({{1, 2, 3}, {-4, 0, 6}, {7, 8, -9}, {0, 5, 2}}),
                     name);
            for (const std::size_t kept : {bytes.size() * 2 / 3, bytes.size() - 3})
                QVERIFY_CONTAINS(loadError(bytes.substr(0, kept)), "cut short");
        }
    }

    void everySparseLayoutOfSciPyGivesTheSameRows() {
        for (const char* const name : {"rows-dia.npz", "rows-bsr.npz", "rows-coo.npz"})
            QVERIFY2(load(sampleBytes(name)).rows == load(sampleBytes("rows.npy")).rows, name);
    }

    void thePreviewShowsEachKindOfFile() {
        const Scratch scratch;
        const auto previewOf = [&scratch](const std::string& bytes, const Settings& keys) {
            DataSource data;
            return previewData({data.file(scratch.write("data", bytes), Task::unwatched())}, keys,
                               Task::unwatched());
        };
        const DataPreview sparse = previewOf("1 1:0.5 3:2\n-1 2:7\n", {{"kind", "logistic"}});
        QCOMPARE(std::ranges::find(sparse.columns, "3", &DataPreview::Column::name)->cells.at(0), "2");
        const DataPreview arrays =
            previewOf(sampleBytes("rows.mat"), {{"kind", "least-squares"}, {"rhs", "x"}});
        QVERIFY_CONTAINS(joined(arrays.arrays, " "), "Problem.x");
        QVERIFY_CONTAINS(arrays.problem, "the matrix has 4 rows");
        QVERIFY(previewOf(sampleBytes("rows.npy"), {{"kind", "least-squares"}}).columns.back().target);
    }

    void matlabInHdf5IsReadUnlessItIsPacked() {
        const std::string bytes = sampleBytes("rows-7.3.mat");
        QCOMPARE(load(bytes).rows, load(sampleBytes("rows.mat")).rows);
        QVERIFY_CONTAINS(loadError(bytes.substr(0, 3000)), "cut short");
        QVERIFY_CONTAINS(loadError(sampleBytes("rows-7.3.mat.gz")), "unpack it first");
    }

    void anArrayByItselfIsATable() {
        QCOMPARE(load(sampleBytes("rows.npy"), {{"target", 1.0}, {"features", Vector{3, 2}}}).rows[1],
                 Vector({6, 0, -4}));
        QVERIFY_CONTAINS(loadError(sampleBytes("rows.npz"), {{"matrix", "names"}}),
                         "\"names\" does not hold numbers");
        QVERIFY_CONTAINS(loadError(sampleBytes("rows.mat"), {{"rhs", "x"}}),
                         "is 2 × 1, but the matrix has 4 rows");
    }

    void xGoesWithYAndAWithB() {
        const auto target = [](const Texts& names) {
            ArrayFile file;
            for (const std::string& name : names)
                file.arrays.push_back(NamedArray::holding(
                    name,
                    {denseRowsOf(3, name < "a" ? 2 : 1, [](std::size_t, std::size_t) { return 1.0; })}));
            return selectRows({std::make_shared<DataFile>(DataFile{"f", file})}, {}, TargetKind::Real,
                              Task::unwatched())
                .notices.front();
        };
        QCOMPARE(target({"X", "b", "y"}), "The matrix is X, and the target y.");
        QCOMPARE(target({"A", "X", "y"}), "The matrix is X, and the target y.");
        QCOMPARE(target({"A", "X", "b", "y"}), "The matrix is A, and the target b.");
    }

    void singlePrecisionHasItsOwnRounding() {
        const auto standardised = [](double precision) {
            const auto at = [](std::size_t row, std::size_t) {
                return 1 + (0x1p-23 * static_cast<double>(row));
            };
            const ArrayFile file{
                {NamedArray::holding("A", {.rows = denseRowsOf(2, 2, at), .precision = precision})}};
            return joined(selectData({std::make_shared<DataFile>(DataFile{"f", file})},
                                     {{"standardize", true}}, TargetKind::Real, Task::unwatched())
                              .notices,
                          " ");
        };
        QVERIFY_CONTAINS(standardised(0x1p-23), "Constant but for rounding");
        QVERIFY(standardised(epsilon).find("Constant") == std::string::npos);
        const auto kindOf = [](const std::string& entries) {
            return proposalFor("%%MatrixMarket matrix array real general\n2 2\n" + entries)
                .objective.text("kind");
        };
        QCOMPARE(kindOf("5.24973755e+01 -2.59619951e-01 -2.59619713e-01 5.24973755e+01"), "matrix");
        QCOMPARE(kindOf("5.24973755e+01 -2.59619951e-01 -2.59619720e-01 5.24973755e+01"), "least-squares");
        QCOMPARE(kindOf("50 1 1.000001 50"), "least-squares");
    }

    void neverUnpicklesNorTrustsAShape() {
        std::string bytes = sampleBytes("rows.npy");
        QVERIFY_CONTAINS(loadError(std::string(bytes).replace(bytes.find("'>i2'"), 5, "'|O' ")),
                         "never loaded");
        bytes.replace(bytes.find("(4, 3)"), 22, "(99999999, 99999999)} ");
        QVERIFY_CONTAINS(loadError(bytes), "cut short");
    }

    void namesTheFormatsThatItDoesNotRead() {
        QVERIFY_CONTAINS(loadError("PAR1\x15\x04"), "is a Parquet file; convert");
        QVERIFY_CONTAINS(loadError("\xD0\xCF\x11\xE0\xA1"), "is an Excel workbook; save");
        QVERIFY_CONTAINS(loadError("Octave-1-L"), "save -v7");
    }

    void aRightSideMayBeAFileAndMovesWithTheExperiment() {
        const Scratch scratch;
        scratch.write("A.mtx", tallMatrix);
        scratch.write("b.txt", "1\n2\n6\n");
        const std::string keys = "[objective]\nkind = 'least-squares'\nfile = 'A.mtx'\n";
        QVERIFY_CONTAINS(errorOf([&] { studyOf(keys + "[[run]]\nmethod = 'nsm'", scratch.folder()); }).what(),
                         "needs a right-hand side");
        const Study study = studyOf(keys + "rhs = 'b.txt'\n[[run]]\nmethod = 'nsm'", scratch.folder());
        QCOMPARE_NEAR(study.problem->smoothness(Task::unwatched()), 3, 1e-12);
        QCOMPARE_NEAR(study.problem->minimum(Task::unwatched())->value, 6, 1e-12);
        QVERIFY_CONTAINS(experimentText(study.experiment, scratch.path("inner")), "rhs = \"../b.txt\"");
    }

    void theTargetChoosesTheObjective() {
        const auto choice = [](const std::string& bytes) {
            const Proposal proposal = proposalFor(bytes);
            return proposal.objective.text("kind") + (proposal.question.empty() ? "" : "?");
        };
        QCOMPARE(choice("a,y\n1,m\n2,f\n3,m"), "logistic");
        QCOMPARE(choice("0.5 1:1\n2.5 1:2\n7 1:1"), "least-squares");
        QCOMPARE(choice("a,y\n1,cat\n2,dog\n3,owl"), "logistic?");
        QCOMPARE(choice("%%MatrixMarket matrix array real symmetric\n1 1\n2"), "matrix");
        QCOMPARE(choice(sampleBytes("rows.tar.gz")), "least-squares");
        QCOMPARE(choice(tallMatrix), "least-squares?");
        QVERIFY(proposalFor("a,b,y\n1,4000,1\n2,3000,0").scalesDiffer() &&
                !proposalFor("a,b,y\n1,4,1\n2,3,0").scalesDiffer());
    }

    void bothVersionsOfControlGroupsLimitMemory() {
        QSKIP_ON_WINDOWS("Control groups exist only on Linux.");
        const Scratch root;
        for (const char* const folder : {"proc/self", "sys/fs/cgroup/memory/job", "sys/fs/cgroup/job"})
            std::filesystem::create_directories(root.path(folder));
        root.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "1000\n");
        root.write("sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 300\n");
        root.write("sys/fs/cgroup/job/memory.max", "500\n");
        root.write("proc/self/cgroup", "5:cpu:/job\n4:memory:/job\n");
        QCOMPARE(memoryLeftInControlGroups(root.folder()), 700.0);
        root.write("proc/self/cgroup", "0::/job\n");
        QCOMPARE(memoryLeftInControlGroups(root.folder()), 500.0);
    }
};

STEPSCOPE_TEST(ArrayTest)
#include "array_test.moc"
