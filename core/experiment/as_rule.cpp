// Writes a built-in method as the text of a rule, so that the user can edit it. A well-known method gets the
// form that its paper uses. Any other multistep method is spelt out term by term from its α and β.
#include "core/experiment/as_rule.h"

#include "core/experiment/experiment.h"
#include "core/formula/parser.h"
#include "core/method/capabilities.h"
#include "core/method/flow/flow.h"
#include "core/method/method_latex.h"
#include "core/method/rule/rule_latex.h"
#include "core/method/rule/rule_library.h"
#include "core/method/typed_names.h"

#include <algorithm>

namespace stepscope {
namespace {

bool hasUsualSchedule(const Plan& plan) {
    return plan.options().schedule->key == plan.options().method->schedule &&
           plan.settings().valueOr("offset", 3.0) == 3;
}

/// A paper's form holds only on the method's usual schedule, unless it has a single step of length h.
bool paperFormHolds(const Plan& plan) {
    return plan.options().method->paper && (hasUsualSchedule(plan) || plan.method().steps() == 1);
}

rules::Source paperRule(const Plan& plan) {
    const MethodKind& kind = *plan.options().method;
    rules::Source source{kind.paper->before, kind.paper->rule};
    for (const Parameter& own : kind.parameters)
        source.parameters[own.key] = plan.settings().number(own.key);
    return source;
}

std::string withName(std::string_view formula, std::string_view name, const std::string& value) {
    std::string text;
    while (!formula.empty()) {
        const std::string_view piece = formula.substr(0, std::max<std::size_t>(nameLength(formula), 1));
        text += piece == name ? value : piece;
        formula.remove_prefix(piece.size());
    }
    return text;
}

/// Neither a formula nor a list gives its steps, so a rule can only read them from h.
bool isUnwritten(const Schedule& schedule) {
    return schedule.formula.empty() && schedule.values.empty();
}

/// The step with index n + shift, in units of a.
std::string stepText(const Plan& plan, int shift) {
    if (const int age = static_cast<int>(plan.method().steps()) - 1 - shift;
        isUnwritten(plan.method().schedule()))
        return age == 0 ? "(h/a)" : "h" + std::to_string(age);
    const std::string index =
        shift == 0 ? "n"
                   : std::string("(n ") + (shift > 0 ? "+ " : "- ") + std::to_string(std::abs(shift)) + ")";
    const Schedule& schedule = plan.method().schedule();
    return !schedule.values.empty() ? "values[" + index + "]"
                                    : "(" + withName(schedule.formula, "n", index) + ")";
}

/// The multistep formula as a rule. The variables x1, x2, … hold the older points, and g1, g2, … their
/// gradients.
rules::Source multistepForm(const Plan& plan) {
    const Method& method = plan.method();
    TypedForm form = method.recurrence().typedForm();
    for (Texts* const formulas : {&form.alpha, &form.beta})
        for (std::string& formula : *formulas)
            if (!form.definitions.empty())
                formula = withName(withName(formula, "theta", "theta(n)"), "theta_next", "theta(n + 1)");
    const auto newest = static_cast<int>(method.steps()) - 1;
    rules::Source source{.parameters = form.parameters};
    source.parameters.insert(method.schedule().parameters.begin(), method.schedule().parameters.end());
    if (!method.schedule().values.empty())
        source.lists["values"] = method.schedule().values;
    for (int age = 0; age < static_cast<int>(method.recurrence().ratios); ++age) {
        const std::string ratio = stepText(plan, newest - age) + "/" + stepText(plan, newest - age - 1);
        source.rule +=
            coefficientVariables()[static_cast<std::size_t>(age) + 1] + " = " +
            (age < newest ? ratio : "if(n > " + std::to_string(age - newest) + ", " + ratio + ", 1)") + "\n";
    }
    source.rule += "step = a*" + stepText(plan, newest) + "\ng = grad(x)\n";
    std::string update = "x_new = x - step*(" + form.beta[method.steps() - 1] + ")*g";
    std::string shifts;
    for (std::size_t j = 0; j + 1 < method.steps(); ++j) {
        const std::string age = std::to_string(method.steps() - 1 - j);
        const std::string next = age == "1" ? "" : std::to_string(method.steps() - 2 - j);
        source.before += joined({"x", age, " = x; g", age, " = 0\n"}, "");
        source.rule += joined({"g", age, " = if(n == 0, g, g", age, ")\n"}, "");
        update +=
            joined({"\n    - (", form.alpha[j], ")*(x", age, " - x) - step*(", form.beta[j], ")*g", age}, "");
        shifts += joined({"x", age, " = x", next, "; g", age, " = g", next, "\n"}, "");
    }
    for (auto age = static_cast<int>(method.recurrence().ratios); age > 0 && isUnwritten(method.schedule());
         --age) {
        const std::string name = stepText(plan, newest - age);
        source.before +=
            name + " = " + exactText(std::get<0>(method.schedule().step)(std::max(newest - age, 0))) + "\n";
        shifts += name + " = " + stepText(plan, newest - age + 1) + "\n";
    }
    if (method.implicit())
        update += "\nx_new = prox_f(x_new, step*(" + form.beta.back() + "))";
    source.rule += update + "\n" + shifts + "x = x_new";
    return source;
}

} // namespace

Texts textbookFormulas(const Plan& plan) {
    if (!paperFormHolds(plan))
        return {};
    Texts formulas = plan.options().method->paper->formulas;
    for (std::string& formula : formulas) {
        const auto replace = [&formula](std::string_view from, const std::string& to) {
            if (const std::size_t at = formula.find(from); at != std::string::npos)
                formula.replace(at, from.size(), to);
        };
        for (const auto& [name, value] : paperRule(plan).parameters)
            replace(name, roundedText(value, 3));
        if (!hasUsualSchedule(plan))
            replace("a∇", "h_{n}∇");
        if (!plan.underTerm())
            replace("prox(y − a∇f(y), a)", "y − a∇f(y)");
    }
    return formulas;
}

std::optional<Settings> asRule(const Settings& run, const Plan& plan) {
    // A rule has no way to say what came before its start.
    if (plan.hasHistory())
        return std::nullopt;
    const MethodKind& kind = *plan.options().method;
    const auto entry = std::ranges::find(rules::library(), kind.key,
                                         [](const rules::LibraryRule& rule) { return rule.kind.key; });
    Settings result = run;
    std::optional<rules::Source> source;
    if (entry != rules::library().end()) {
        source = rules::sourceOf(*entry, plan.settings());
        if (!run.has("m"))
            source->parameters.erase("m");
    } else if (const auto read = rules::translationOf(run)) {
        source = rules::sourceOf(read->complete());
        result = result.without({"before", "output"});
    } else if (paperFormHolds(plan)) {
        source = paperRule(plan);
        if (plan.method().steps() > 1)
            result = result.without({"schedule", "parameters"});
    } else if (!kind.typed && isDefinedByRows(plan.method()) &&
               plan.method().recurrence().typedForm().definitions.empty() &&
               !isUnwritten(plan.method().schedule())) {
        source = multistepForm(plan);
        result = result.without({"schedule", "parameters"});
    }
    if (!source)
        return std::nullopt;
    result.setIfMissing("a", kind.scale.empty() ? Value(plan.method().scale()) : Value(kind.scale));
    result.set("method", "rule");
    for (const auto& [key, text] :
         {std::pair("before", source->before), {"rule", source->rule}, {"output", source->output}})
        if (!text.empty())
            result.set(key, std::string(trimmed(text)));
    source->parameters.merge(result.valueOr("parameters", Names()));
    result.set("parameters", source->parameters);
    for (const auto& [name, values] : source->lists)
        result.set(std::string(rules::listPrefix) + name, values);
    result = withoutStrayKeys(runParameters(result), result);
    adoptTypedNames(result);
    return result;
}

std::optional<rules::Rule> ruleOfPlan(const Plan& plan) {
    if (!plan.options().method->procedure)
        return std::nullopt;
    return rules::ruleOf(plan.isTypedRule() ? plan.settings() : asRule(plan.settings(), plan).value());
}

std::optional<rules::Rule> ruleInOwnLetters(const Plan& plan) {
    return paperFormHolds(plan) ? rules::parseRule(paperRule(plan)) : ruleOfPlan(plan);
}

std::optional<rules::Rule> ruleSpelledOut(const Plan& plan) {
    if (auto rule = ruleInOwnLetters(plan); rule || !isDefinedByRows(plan.method()))
        return rule;
    const bool hasOwnProx = plan.underTerm() && capabilitiesOf(plan.method()).run->startWithProx;
    return rules::parseRule(hasOwnProx ? paperRule(plan) : multistepForm(plan));
}

std::string latexOfRun(const Plan& plan) {
    if (plan.options().method->isFlow)
        return flows::latexOfFlow(flows::equationOf(plan.settings()), plan.ownNames());
    if (isDefinedByRows(plan.method()))
        return latexOfMethod(plan.method());
    const auto rule = ruleOfPlan(plan);
    return rule ? rules::latexOfRule(*rule, plan.method().scale(),
                                     plan.options().schedule->schedule(plan.settings()))
                : "";
}

} // namespace stepscope
