// Any bytes as a paper's equations: they are refused with a place in the text, or become a rule that
// compiles. The same bytes are also read as the equation of a flow.
#include "core/base/input_error.h"
#include "core/method/equations/translation.h"
#include "core/method/flow/flow_equation.h"
#include "tests/fuzz/fuzz_input.h"

#include <algorithm>

using namespace stepscope;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    rules::Source source{.rule = std::string(reinterpret_cast<const char*>(bytes), size),
                         .parameters = {{"beta", 0.5}},
                         .lists = {{"c", {1, 2}}}};
    flows::looksLikeFlow(source.rule);
    try {
        flows::latexOfFlow(flows::parseFlowEquation(source.rule), {});
    } catch (const InputError& error) {
        test::require(error.line() >= 1 && error.column() >= 1);
    }
    equations::looksLikeMethod(source.rule);
    equations::areEquations(source);
    std::optional<equations::Translation> read;
    try {
        read = equations::translate(source);
    } catch (const InputError& error) {
        test::require(error.line() >= 1 && error.line() <= std::ranges::count(source.rule, '\n') + 1 &&
                      error.column() >= 1);
        return 0;
    }
    for (const std::string& name : read->names)
        read->rule.parameters.emplace(name, 1);
    test::require(rules::compile(read->rule).stages() >= 1);
    rules::sourceOf(read->rule);
    return 0;
}
