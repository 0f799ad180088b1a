// A name that a typed formula reads but that has no meaning yet becomes a parameter with a slider. For
// example, typing x = x - a*c*grad(x) adds c = 1 to the run's `parameters`. A name that looks like a typing
// mistake (a "slip") gets no slider, so that the user sees an error for it.
#include "core/method/typed_names.h"

#include "core/method/equations/letters.h"
#include "core/method/equations/translation.h"
#include "core/method/flow/flow.h"
#include "core/method/rule/program.h"
#include "core/method/rule/rule_method.h"
#include "core/method/rule/slips.h"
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
        const Formula formula = settings.has("f")
                                    ? objectiveFormula(text, settings.valueOr("parameters", Names()))
                                    : Formula(text);
        for (const auto& [name, column] : formula.names())
            if (settings.has("f") ? !isCoordinateName(name)
                                  : std::ranges::count(coefficientVariables(), name) == 0)
                free.push_back(name);
    }
}

/// L and m are the objective's, but an m before x″ is a mass. A friction over t starts as Nesterov's 3/t.
Names namesOfFlow(const Settings& run) {
    const flows::FlowEquation equation = flows::equationOf(run);
    const Names given = run.valueOr("parameters", Names());
    const auto isIn = [](const std::optional<Formula>& factor, const std::string& name) {
        return factor && factor->uses(name);
    };
    Names names;
    for (const std::string& name : equation.names()) {
        if (given.contains(name))
            names[name] = given.at(name);
        else if (name != "e" && name != "L" && (name != "m" || isIn(equation.inertia, name)))
            names[name] = isIn(equation.friction, name) && isIn(equation.friction, "t") ? 3 : 1;
    }
    return names;
}

/// Collects the names that the rule reads and never sets, and the keys of its lists.
void addRuleNames(const Settings& settings, Texts& free, Texts& lists) {
    if (const rules::Source typed = rules::typedSourceOf(settings); equations::areEquations(typed)) {
        std::ranges::move(equations::translate(typed).names, std::back_inserter(free));
        for (const auto& [name, values] : typed.lists)
            lists.push_back(std::string(rules::listPrefix) + name);
        return;
    }
    std::vector<rules::Statement> statements = rules::statementsOf(settings.text("before"), true);
    std::ranges::move(rules::statementsOf(settings.text("rule")), std::back_inserter(statements));
    const Names own = settings.valueOr("parameters", Names());
    const auto isSet = [&](const std::string& name) {
        return name == "x" || std::ranges::count(statements, name, &rules::Statement::target) > 0;
    };
    for (const rules::Statement& statement : statements) {
        for (const auto& [name, column] : statement.value.names())
            if (own.contains(name) || (!isSet(name) && name != "n" && name != "a" && name != "h" &&
                                       name != "f_star" && !rules::needsArgument(name)))
                free.push_back(name);
        for (const std::string& list : statement.value.lists())
            if (!isSet(list))
                lists.push_back(std::string(rules::listPrefix) + list);
    }
    // A name that was a slider while it was being typed is none once the rule sets it before reading it.
    std::erase_if(free, [&](const std::string& name) {
        for (const rules::Statement& statement : statements) {
            if (statement.value.uses(name))
                return false;
            if (statement.target == name)
                return true;
        }
        return false;
    });
}

/// Of the free names of a valid rule, those without a value that are probably slips.
Texts slipsAmong(const Texts& free, const Settings& settings) {
    const rules::Source typed = rules::typedSourceOf(settings);
    if (!settings.has("rule") || equations::areEquations(typed))
        return {};
    const Texts known = rules::namesKnownTo(rules::parseRule(typed));
    Texts slips;
    std::ranges::copy_if(free, std::back_inserter(slips), [&](const std::string& name) {
        return !typed.parameters.contains(name) && !rules::likelyMeaning(name, known).empty();
    });
    return slips;
}

/// A pasted method should run sensibly at once, so its usual letters get their usual values.
double firstValueOf(const std::string& name, const Settings& settings) {
    static const Names usual{{"beta", 0.9},     {"beta1", 0.9}, {"beta2", 0.999},  {"gamma", 0.9},
                             {"mu", 0.9},       {"rho", 0.9},   {"momentum", 0.9}, {"m", 0.9},
                             {"epsilon", 1e-8}, {"eps", 1e-8}};
    const auto found = usual.find(equations::canonicalName(name));
    return settings.has("rule") && found != usual.end() ? found->second : 1;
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

Formula objectiveFormula(std::string_view text, const Names& parameters) {
    return Formula{text, [&parameters](std::string_view name) {
                       return parameters.contains(std::string(name)) ? 0 : firstCoordinateOfProduct(name);
                   }};
}

std::size_t firstCoordinateOfProduct(std::string_view name) {
    const std::size_t second = name.find_first_of("xy", 1);
    if (second == std::string_view::npos)
        return 0;
    for (std::size_t start = 0; start < name.size();) {
        const std::size_t end = std::min(name.find_first_of("xy", start + 1), name.size());
        if (!isCoordinateName(name.substr(start, end - start)))
            return 0;
        start = end;
    }
    return second;
}

std::string questionedName(const Settings& run) {
    Texts free;
    Texts lists;
    try {
        addRuleNames(run, free, lists);
    } catch (const InputError&) {
        return {};
    }
    const Texts slips = slipsAmong(free, run);
    return slips.empty() ? "" : slips.front();
}

void adoptTypedNames(Settings& settings) {
    Names ofFlow;
    Texts free;
    Texts lists;
    try {
        addFormulaNames(settings, free);
        if (settings.has("rule"))
            addRuleNames(settings, free, lists);
        if (settings.has("equation"))
            ofFlow = namesOfFlow(settings);
    } catch (const InputError&) {
        return;
    }
    const Names before = settings.valueOr("parameters", Names());
    const Texts slips = slipsAmong(free, settings);
    // Equations list just the names that need a value, and an m among them is a momentum.
    const bool hasEquations = settings.has("rule") && equations::areEquations(rules::typedSourceOf(settings));
    Names names = std::move(ofFlow);
    for (const std::string& name : free) {
        // These have a meaning, unless the file has them as names of its own.
        const bool meant = name == "e" || (!settings.has("f") &&
                                           (name == "N" || name == "L" || (name == "m" && !hasEquations)));
        if (before.contains(name) || (!meant && std::ranges::count(slips, name) == 0))
            names[name] = before.contains(name) ? before.at(name) : firstValueOf(name, settings);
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
