#include "core/data/data_source.h"
#include "tests/support/core_support.h"
#include "tests/support/data_support.h"

using namespace stepscope;
using namespace stepscope::test;

namespace {

/// Octave, SciPy, hdf5storage and NumPy wrote the same variables into these files. Beside them stand complex,
/// damaged and enormous arrays, cells and function handles, none of which may get in the way.
const Texts workspaces{"octave-7.mat", "octave-6.mat",    "octave-text.mat",
                       "scipy-5.mat",  "hdf5storage.mat", "folders.zip"};
const std::vector<Vector> fourRows{{1, 2, 3}, {-4, 0, 6}, {7, 8, -9}, {0, 5, 2}};

std::string workspaceBytes(const std::string& name) {
    return contentsOf(sourcePath("tests/data/" + name));
}

Vector targetsOf(const Loaded& loaded) {
    Vector targets;
    for (const Vector& row : loaded.rows)
        targets.push_back(row.back());
    return targets;
}

/// The notice or the error about the pairing. Each name that starts with + is a matrix, and all have 3 rows.
std::string pairingAmong(const Texts& names, const Settings& choices) {
    ArrayFile file;
    for (const std::string& name : names)
        file.arrays.push_back(NamedArray::holding(
            name.substr(name.starts_with('+') ? 1 : 0),
            {denseRowsOf(3, name.starts_with('+') ? 2 : 1, [](std::size_t, std::size_t) { return 1.0; })}));
    try {
        return selectRows({std::make_shared<DataFile>(DataFile{"f", file})}, choices, TargetKind::Real,
                          Task::unwatched())
            .notices.front();
    } catch (const InputError& error) {
        return error.what();
    }
}

Vector targetsOfTwoFiles(const std::string& features, const std::string& targets, TargetKind kind) {
    const Scratch scratch;
    return DataSource()
        .dataset(scratch.write("x", features), scratch.write("y", targets), {{"file", "x"}, {"rhs", "y"}},
                 kind, Task::unwatched())
        ->targets;
}

} // namespace

class NamedArraysTest : public QObject {
    Q_OBJECT

private slots:
    void everyWriterGivesTheSameArrays() {
        for (const std::string& name : workspaces) {
            const std::string bytes = workspaceBytes(name);
            const bool zip = name.ends_with(".zip");
            QVERIFY2(load(bytes).rows == fourRows, name.c_str());
            for (const char* const matrix : {zip ? "S/A" : "S", "ints"})
                QVERIFY2(load(bytes, {{"matrix", matrix}, {"rhs", "y"}}).rows == fourRows, name.c_str());
            QCOMPARE(load(bytes, {{"matrix", zip ? "test/X" : "data.test.X"}}).rows[0], Vector({2, 4, -3}));
            QCOMPARE(load(bytes, {{"matrix", "r"}, {"rhs", "y"}}).rows[3], Vector({4, 2}));
            QCOMPARE(targetsOf(load(bytes, {{"rhs", "kind"}, {"positive", "βird"}})),
                     Vector({-1, -1, -1, 1}));
            QCOMPARE(targetsOf(load(bytes, {{"rhs", "chars"}}, TargetKind::Binary)), Vector({-1, 1, 1, -1}));
            if (!zip)
                QCOMPARE(load(bytes, {{"matrix", "mask"}, {"rhs", "y"}}).rows,
                         std::vector<Vector>({{1, 1, 3}, {0, 0, 6}, {1, 1, -9}, {0, 1, 2}}));
        }
        QCOMPARE(load(workspaceBytes("octave-4.mat"), {{"matrix", "S"}, {"rhs", "y"}}).rows, fourRows);
    }

    void anArrayThatCannotBeUsedSaysWhyWhenItIsAskedFor() {
        QVERIFY_CONTAINS(loadError(workspaceBytes("octave-7.mat"), {{"matrix", "z"}}), "is complex");
        QVERIFY_CONTAINS(loadError(workspaceBytes("hdf5storage.mat"), {{"matrix", "huge"}, {"target", 1.0}}),
                         "of memory");
        QVERIFY_CONTAINS(loadError(workspaceBytes("folders.zip"), {{"matrix", "broken"}}), "cut short");
        QVERIFY_CONTAINS(loadError(workspaceBytes("table-only.mat")), "writetable");
        QCOMPARE(load(workspaceBytes("string-beside.mat")).rows.size(), 6U);
    }

    void aWrongChecksumIsDamage() {
        std::string bytes = workspaceBytes("scipy-5.mat");
        // The first variable is X, and its last byte belongs to the checksum.
        bytes[135 + static_cast<unsigned char>(bytes[132])] ^= 1;
        QVERIFY_CONTAINS(loadError(bytes), "damaged");
    }

    void targetsArePairedByNameOrAskedFor() {
        const auto pairs = [](const Texts& names, const std::string& matrix, const std::string& target) {
            return pairingAmong(names, {{"matrix", matrix}}) ==
                   "The matrix is " + matrix + ", and the target " + target + ".";
        };
        QVERIFY(pairs({"+X_train", "y_train", "+X_test", "y_test"}, "X_train", "y_train"));
        QVERIFY(pairs({"+X", "y", "+Xtest", "ytest"}, "Xtest", "ytest"));
        QVERIFY(pairs({"+trainX", "trainY", "+testX", "testY"}, "testX", "testY"));
        QVERIFY(
            pairs({"+train_data", "train_labels", "+test_data", "test_labels"}, "test_data", "test_labels"));
        QVERIFY(pairs({"+A1", "b1", "+A2", "b2"}, "A2", "b2"));
        QVERIFY(pairs({"+meas", "weight"}, "meas", "weight"));
        for (const Texts& names : std::vector<Texts>{{"+M", "+X", "y"}, {"+M", "+K", "v"}, {"+M", "u", "v"}})
            QVERIFY_CONTAINS(pairingAmong(names, {{"matrix", "M"}}), "rhs: it is not certain");
        QVERIFY_CONTAINS(pairingAmong({"+M", "u", "v"}, {{"target", 1.0}}), "The target is column 1");
        QVERIFY_CONTAINS(pairingAmong({"+train/X", "train/y", "+val/X", "val/y"}, {}), "must say which");
    }

    void targetsMayStandInASecondTable() {
        const std::string features = ",u,v\n0,1,2\n1,-4,0\n2,7,8\n";
        for (const char* const targets : {",0\n0,3\n1,6\n2,-9\n", "y\n3\n6\n-9", "0\n3\n6\n-9", "3,6,-9"})
            QCOMPARE(targetsOfTwoFiles(features, targets, TargetKind::Real), Vector({3, 6, -9}));
        for (const char* const labels :
             {"kind\nspam\nnot spam\nspam\n", "spam\nnot spam\nspam", ",k\n0,b\n1,a\n2,b"})
            QCOMPARE(targetsOfTwoFiles(features, labels, TargetKind::Binary), Vector({1, -1, 1}));
        for (const auto& [targets, cause] :
             {std::pair("3\n6\n", "has 3 rows"), {",y\n1,6\n0,3\n2,-9\n", "another order"}}) {
            const char* const text = targets;
            QVERIFY_CONTAINS(errorOf([&] { targetsOfTwoFiles(features, text, TargetKind::Real); }).what(),
                             cause);
        }
    }

    void harwellBoeingNumbersMayTouch() {
        const Loaded loaded =
            load("Title\n 5 1 1 1 1\nRSA   2 2 3 0\n(3I1) (3I1) (1P,3D9.2) (2F4.1)\nF  1 0\n134\n122\n"
                 " 2.00D+00-1.00D+00     40.0\n 1.5  25\n");
        QCOMPARE(loaded.rows, std::vector<Vector>({{2, -1, 1.5}, {-1, 4, 2.5}}));
    }

    void arffAsKeelAndOthersWriteIt() {
        const std::string start =
            "@relation r\n@attribute c {no yes}\n@attribute id integer[1,9]\n@attribute u real [0, 5]\n"
            "@inputs u\n@outputs c\n@data\n";
        QCOMPARE(load(start + "yes 1 2\nno, 2 <null>\nno\t3, 4\n{2 7}\n{0 yes 1 5}\n", {}, TargetKind::Binary)
                     .rows,
                 std::vector<Vector>({{2, 1}, {4, -1}, {7, -1}, {0, 1}}));
    }

    void sparseArffStaysSparse() {
        std::string text = "@relation r\n";
        for (int i = 0; i <= 500; ++i)
            text += "@attribute w" + std::to_string(i) + " numeric\n";
        text += "@data\n";
        for (int i = 0; i < 500; ++i)
            text += "{" + std::to_string(i) + " 2, 500 " + std::to_string(i) + "}\n";
        const Scratch scratch;
        const auto data = DataSource().dataset(scratch.write("x", text), {}, {{"file", "x"}},
                                               TargetKind::Real, Task::unwatched());
        QCOMPARE(data->matrix->shape().entries, 500U);
        QCOMPARE(data->targets.back(), 499.0);
    }

    void paddingAndCountLinesAreNoDamage() {
        QCOMPARE(load(workspaceBytes("rows.tar.gz") + std::string(777, '\0')).rows, fourRows);
        QCOMPARE(load("2 3 1\n1 1:1\n0 1:2\n1 1:5\n").rows, std::vector<Vector>({{1, 1}, {2, 0}, {5, 1}}));
    }
};

STEPSCOPE_TEST(NamedArraysTest)
#include "named_arrays_test.moc"
