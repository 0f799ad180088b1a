#include "tests/support/registry.h"

#include <QApplication>
#include <QTest>

#include <iostream>
#include <map>

namespace stepscope::test {
namespace {

std::map<std::string_view, TestFactory>& registeredTests() {
    static std::map<std::string_view, TestFactory> tests;
    return tests;
}

} // namespace

bool registerTest(std::string_view file, TestFactory make) noexcept {
    file.remove_prefix(file.rfind("tests/") + std::string_view("tests/").size());
    return registeredTests().emplace(file.substr(0, file.rfind("_test.cpp")), make).second;
}

} // namespace stepscope::test

int main(int argc, char** argv) {
    const auto& tests = stepscope::test::registeredTests();
    const auto test = tests.find(argc > 1 ? argv[1] : "");
    if (test == tests.end()) {
        std::cerr << "Usage: stepscope_tests TEST [options and functions of Qt Test], where TEST is one of\n";
        for (const auto& entry : tests)
            std::cerr << "  " << entry.first << "\n";
        return 2;
    }
    // The core must work without Qt, so its tests get no application.
    int own = 1;
    std::unique_ptr<QCoreApplication> application;
    if (test->first.starts_with("ui/"))
        application = std::make_unique<QApplication>(own, argv);
    else if (test->first.starts_with("app/"))
        application = std::make_unique<QCoreApplication>(own, argv);
    QCoreApplication::setAttribute(Qt::AA_Use96Dpi);
    argv[1] = argv[0];
    return QTest::qExec(test->second().get(), argc - 1, argv + 1);
}
