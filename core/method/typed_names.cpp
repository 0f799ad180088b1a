#include "core/method/typed_names.h"

#include "core/method/rule/program.h"
#include "core/method/rule/statements.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

void addFormulaNames(const Settings& settings, Texts& free) {
    Texts formulas;
    for (const char* const key : {"alpha", "beta"})
        std::ranges::copy(settings.texts(key), std::back_inserter(formulas));
    for (const char* const key : {"step", "f"})
        if (settings.has(key))
            formulas.push_back(settings.text(key));
    for (const std::string& text : formulas) {
        const Formula formula(text);
        for (const auto& [name, column] : formula.names())
            if (settings.has("f") ? !isCoordinateName(name)
                                  : std::ranges::count(coefficientVariables(), name) == 0)
                free.push_back(name);
    }
}

/// The names that it reads and never sets, and the keys of its lists.
void addRuleNames(const Settings& settings, Texts& free, Texts& lists) {
    std::vector<rules::Statement> statements = rules::statementsOf("before", settings.text("before"));
    std::ranges::move(rules::statementsOf("rule", settings.text("rule")), std::back_inserter(statements));
    const Names own = settings.valueOr("parameters", Names());
    const auto isSet = [&](const std::string& name) {
        return name == "x" || std::ranges::count(statements, name, &rules::Statement::target) > 0;
    };
    for (const rules::Statement& statement : statements) {
        for (const auto& [name, column] : statement.value.names)
            if (own.contains(name) ||
                (!isSet(name) && name != "n" && name != "a" && name != "h" && !rules::needsArgument(name)))
                free.push_back(name);
        for (const RuleCall& call : statement.value.calls)
            if (!call.list.empty() && !isSet(call.list))
                lists.push_back(std::string(rules::listPrefix) + call.list);
    }
    // A name that was a slider while it was being typed is none once the rule sets it before reading it.
    std::erase_if(free, [&](const std::string& name) {
        for (const rules::Statement& statement : statements) {
            if (std::ranges::count(statement.value.names, name, &FormulaName::name) > 0 ||
                (statement.update && statement.target == name))
                return false;
            if (statement.target == name)
                return true;
        }
        return false;
    });
}

} // namespace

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

Names namesOf(const Settings& run) {
    Names names = run.valueOr("parameters", Names());
    for (const char* const name : {"N", "L", "m"})
        if (const auto* const value = run.get<double>(name))
            names.emplace(name, *value);
    return names;
}

Interval rangeForName(double value) {
    const double size = !std::isnormal(4 * value) ? 1 : std::exp2(std::ceil(std::log2(std::abs(value)))) * 2;
    return {value > 0 ? 0 : -size, size};
}

bool isCoordinateName(std::string_view name) {
    return name == "y" || (name.starts_with('x') && std::ranges::all_of(name.substr(1), isDigit));
}

void adoptTypedNames(Settings& settings) {
    Texts free;
    Texts lists;
    try {
        addFormulaNames(settings, free);
        if (settings.has("rule"))
            addRuleNames(settings, free, lists);
    } catch (const InputError&) {
        return;
    }
    const Names before = settings.valueOr("parameters", Names());
    Names names;
    for (const std::string& name : free) {
        // These have a meaning, unless the file has them as names of its own.
        const bool meant = name == "e" || (!settings.has("f") && (name == "N" || name == "L" || name == "m"));
        if (before.contains(name) || !meant)
            names[name] = before.contains(name) ? before.at(name) : 1;
    }
    if (names.empty())
        settings.erase("parameters");
    else
        settings.set("parameters", names);
    for (const auto& [key, value] : Settings(settings))
        if (key.starts_with(rules::listPrefix) && std::ranges::count(lists, key) == 0)
            settings.erase(key);
    for (const std::string& key : lists)
        settings.setIfMissing(key, Vector{1});
}

} // namespace stepscope
