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

namespace stepscope::test {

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

/// A folder that is removed afterwards.
class Scratch {
public:
    [[nodiscard]] std::filesystem::path folder() const { return directory_.path().toStdString(); }
    [[nodiscard]] std::filesystem::path path(const std::string& name) const { return folder() / name; }
    std::filesystem::path write(const std::string& name, std::string_view bytes) const;

private:
    QTemporaryDir directory_;
};

std::string contentsOf(const std::filesystem::path& path);
std::filesystem::path sourcePath(const std::string& relative);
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
