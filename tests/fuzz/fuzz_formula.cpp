// Any bytes as a formula: they are refused with a column, or can be evaluated, differentiated and typeset.
#include "core/base/input_error.h"
#include "core/base/wide.h"
#include "core/formula/dual.h"
#include "core/formula/evaluation.h"
#include "core/formula/latex.h"
#include "tests/fuzz/fuzz_input.h"

using namespace stepscope;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
    try {
        const Formula formula(std::string_view(reinterpret_cast<const char*>(bytes), size));
        const std::size_t count = formula.names().size();
        std::vector<Dual> gradient(count);
        differentiate<Dual>(formula, std::vector(count, Dual(0.5, 1)), gradient);
        for (const double value : {0.0, -1.5, 0x1p72})
            evaluate<Wide>(formula, std::vector(count, Wide(value)));
        isQuadratic(formula);
        test::require(!latexOf(formula).empty());
    } catch (const InputError& error) {
        test::require(error.column() >= 1 && static_cast<std::size_t>(error.column()) <= size + 1);
    }
    return 0;
}
