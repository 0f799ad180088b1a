#pragma once

#include "core/experiment/study.h"
#include "core/view/view.h"
#include "tests/support/registry.h"

#include <QTemporaryDir>
#include <QTest>

/// Fails unless |actual − expected| ≤ tolerance. NaN never passes.
#define QCOMPARE_NEAR(actual, expected, tolerance)                                                           \
    QVERIFY2(std::abs((actual) - (expected)) <= (tolerance),                                                 \
             stepscope::test::describeMiss(actual, expected).c_str())

#define QVERIFY_CONTAINS(text, part)                                                                         \
    QVERIFY2(std::string(text).find(part) != std::string::npos, std::string(text).c_str())

/// Skips the rest of a test that cannot run on Windows. `packaging/dev windows` lists the reasons.
#define QSKIP_ON_WINDOWS(reason)                                                                             \
    if (stepscope::test::onWindows)                                                                          \
    QSKIP(reason)

#define QSKIP_WITHOUT_PYTHON()                                                                               \
    if (stepscope::test::onWindows && stepscope::test::pythonProgram().isEmpty())                            \
    QSKIP("There is no Python for Windows here.")

namespace stepscope::test {

#ifdef Q_OS_WIN
inline constexpr bool onWindows = true;
#else
inline constexpr bool onWindows = false;
#endif

inline QString pythonProgram() {
    return qEnvironmentVariable("STEPSCOPE_PYTHON");
}

std::string describeMiss(double actual, double expected);

/// From an experiment's text, prepared but not run.
Study studyOf(const std::string& toml, const std::filesystem::path& folder = {});
Study finishedStudyOf(const std::string& toml, const std::filesystem::path& folder = {});
/// From the keys of [objective].
std::shared_ptr<const Problem> problemOf(const std::string& keys, const std::filesystem::path& folder = {});
/// From the keys of a run, for an objective with L = 1 and m = 0.01.
Method methodOf(const Settings& run);
Vector valuesOf(const RunRecord& run);
Figure figureOf(const Study& study, const std::string& view, bool interactive = false);
/// Throws if the figure has none of that name.
const Series& seriesNamed(const Figure& figure, std::string_view name);

/// The input error that `work` throws, or one that says there was none.
InputError errorOf(const std::function<void()>& work);

/// A folder that is removed afterwards. Its paths are texts, since a path's own characters are wide on
/// Windows.
class Scratch {
public:
    [[nodiscard]] std::string folder() const { return directory_.path().toStdString(); }
    [[nodiscard]] std::string path(const std::string& name) const { return folder() + "/" + name; }
    std::string write(const std::string& name, std::string_view bytes) const;

private:
    QTemporaryDir directory_;
};

std::string contentsOf(const std::filesystem::path& path);
std::string sourcePath(const std::string& relative);
/// The cells of CSV text without quoted commas, header first.
std::vector<Texts> csvRows(const std::string& text);

} // namespace stepscope::test

// So that QCOMPARE can print what differs.
namespace QTest {
template <>
char* toString(const std::string& text);
template <>
char* toString(const stepscope::Vector& values); // NOLINT(readability-inconsistent-*)
template <>
char* toString(const stepscope::Texts& texts);
} // namespace QTest
