#pragma once

#include <QObject>

#include <memory>
#include <string_view>

namespace stepscope::test {

using TestFactory = std::unique_ptr<QObject> (*)();

bool registerTest(std::string_view file, TestFactory make) noexcept;

} // namespace stepscope::test

/// Ends each test file, which `stepscope_tests` then knows by its path: core/base/text for text_test.cpp
/// there.
#define STEPSCOPE_TEST(Class)                                                                                \
    [[maybe_unused]] static const bool registered##Class = stepscope::test::registerTest(                    \
        __FILE__, []() -> std::unique_ptr<QObject> { return std::make_unique<Class>(); });
