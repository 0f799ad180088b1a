#include "core/method/typed_names.h"

#include "core/formula/formula.h"

#include <algorithm>
#include <cmath>

namespace stepscope {

const Texts& coefficientVariables() {
    static const Texts variables{"n", "w", "w1", "w2", "w3", "w4", "w5", "w6", "w7"};
    return variables;
}

Parameter typedNamesParameter() {
    return {.key = "parameters",
            .label = "names",
            .help = "A name of your own from the formulas above.",
            .kind = ValueKind::Names};
}

Interval rangeForName(double value) {
    const double size = !std::isnormal(4 * value) ? 1 : std::exp2(std::ceil(std::log2(std::abs(value)))) * 2;
    return {value > 0 ? 0 : -size, size};
}

bool isCoordinateName(std::string_view name) {
    return name == "y" || (name.starts_with('x') && std::ranges::all_of(name.substr(1), isDigit));
}

void adoptTypedNames(Settings& settings) {
    Texts formulas;
    for (const char* const key : {"alpha", "beta"})
        std::ranges::copy(settings.texts(key), std::back_inserter(formulas));
    for (const char* const key : {"step", "f"})
        if (settings.has(key))
            formulas.push_back(settings.text(key));

    const Names before = settings.valueOr("parameters", Names());
    Names names;
    try {
        for (const std::string& text : formulas) {
            const Formula formula(text);
            for (const auto& [name, column] : formula.names()) {
                const bool given = settings.has("f") ? isCoordinateName(name)
                                                     : std::ranges::count(coefficientVariables(), name) > 0;
                // e is Euler's number, unless the file has it as a name of its own.
                if (!given && (name != "e" || before.contains(name)))
                    names[name] = before.contains(name) ? before.at(name) : 1;
            }
        }
    } catch (const InputError&) {
        return;
    }
    if (names.empty())
        settings.erase("parameters");
    else
        settings.set("parameters", names);
}

} // namespace stepscope
