#include "core/view/method_formulas.h"

#include "core/experiment/as_rule.h"
#include "core/method/capabilities.h"
#include "core/method/flow/flow.h"
#include "core/method/rule/rule_method.h"
#include "core/method/rule/statements.h"

#include <cmath>

namespace stepscope {
namespace {

std::string pointSymbol(std::size_t offset) {
    return offset == 0 ? "x_{n}" : "x_{n+" + std::to_string(offset) + "}";
}

std::string withAllReplaced(std::string text,
                            std::initializer_list<std::pair<std::string_view, std::string_view>> changes) {
    for (const auto& [from, to] : changes)
        for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
            text.replace(at, from.size(), to);
    return text;
}

std::string asMathematics(const std::string& code) {
    return withAllReplaced(code, {{"**", "^"},
                                  {"*", "·"},
                                  {"-", "−"},
                                  {"grad(", "∇f("},
                                  {"·∇", " ∇"},
                                  {"_new", "⁺"},
                                  {"_old", "⁻"},
                                  {"^2", "²"},
                                  {"sqrt(", "√("}});
}

std::string rowText(const Method& method, std::size_t n) {
    const Row row = method.row(n);
    std::string text;
    const auto add = [&text](double weight, const std::string& symbol) {
        if (weight == 0)
            return;
        const std::string size = roundedText(std::abs(weight), 5);
        text += std::string(weight < 0 ? " − " : " + ") + (size == "1" ? "" : size + " ") + symbol;
    };
    for (std::size_t j = row.steps; j-- > 0;)
        add(-row.alpha[j], pointSymbol(j));
    for (std::size_t j = row.steps + 1; j-- > 0;)
        add(-method.scale() * row.gamma(j), "∇f(" + pointSymbol(j) + ")");
    return pointSymbol(row.steps) + " =" +
           (text.empty() ? " 0" : text.substr(text.starts_with(" +") ? 2 : 0)) + " at n = " + countText(n);
}

Texts coefficientFormulas(const Method& method) {
    const TypedForm form = method.recurrence().typedForm();
    std::string points = pointSymbol(method.steps());
    Texts gradients;
    Texts definitions;
    for (const bool alpha : {true, false}) {
        const Texts& formulas = alpha ? form.alpha : form.beta;
        for (std::size_t j = formulas.size(); j-- > 0;) {
            const std::string symbol = (alpha ? "α" : "β") + subscript(j);
            if (formulas[j] == "0")
                continue;
            if (alpha)
                points += formulas[j] == "-1" ? " − " + pointSymbol(j) : " + " + symbol + pointSymbol(j);
            else
                gradients.push_back((formulas[j] == "1" ? "" : symbol) + "∇f(" + pointSymbol(j) + ")");
            // Formulas in a sequence that only LaTeX defines would say nothing by themselves.
            if (formulas[j] != (alpha ? "-1" : "1") && form.definitions.empty())
                definitions.push_back(symbol + " = " + asMathematics(formulas[j]));
        }
    }
    for (const auto& [name, value] : form.parameters)
        definitions.push_back(name + " = " + roundedText(value));
    if (const std::string& step = method.schedule().formula; !step.empty())
        definitions.push_back(step == "1" ? "h = a" : "the steps h are a·(" + asMathematics(step) + ")");
    if (method.recurrence().ratios > 0 && form.definitions.empty())
        definitions.emplace_back("w is the ratio of a step to the one before");
    return {points + " = −h " +
                (gradients.size() == 1 ? gradients.front()
                                       : "(" + (gradients.empty() ? "0" : joined(gradients, " + ")) + ")"),
            joined(definitions, ", ")};
}

Texts formulasOfFlow(const Settings& run) {
    if (!run.has("of"))
        return {flows::equationOf(run).typeset};
    // A followed equation has its numbers in full.
    std::string shown;
    const std::string equation = run.text(flows::followedEquation);
    for (std::string_view rest = equation; !rest.empty();) {
        const std::string_view word = takeWord(rest);
        const std::string_view number = word.substr(0, word.find('/'));
        const auto value = parseNumber(number);
        shown +=
            (value ? roundedText(*value, 3) + std::string(word.substr(number.size())) : std::string(word)) +
            " ";
    }
    return {shown};
}

/// Without those that only copy a name.
Texts statementsAsFormulas(const std::string& rule) {
    Texts formulas;
    // A loop stays one formula, as in "while t > 1 { t = t/2 }".
    for (int depth = 0; const rules::Statement& statement : rules::statementsOf(rule)) {
        using Kind = rules::Statement::Kind;
        if (statement.kind == Kind::End) {
            formulas.back() += " }";
            --depth;
        } else if (depth > 0 || statement.value.nodes().size() > 1 || statement.kind == Kind::While) {
            std::string& formula = depth > 0 ? formulas.back() : formulas.emplace_back();
            formula += depth == 0 ? "" : formula.ends_with('{') ? " " : "; ";
            formula += asMathematics(statement.text) + (statement.kind == Kind::While ? " {" : "");
            depth += statement.kind == Kind::While ? 1 : 0;
        }
    }
    return formulas;
}

} // namespace

Texts familiarFormulas(const Plan& plan, std::size_t n) {
    const Settings& settings = plan.settings();
    Texts formulas = textbookFormulas(plan);
    if (plan.options().method->isFlow)
        formulas = formulasOfFlow(settings);
    else if (const auto read = rules::translationOf(settings))
        formulas = read->typeset;
    else if (!isDefinedByRows(plan.method()))
        formulas = statementsAsFormulas(
            (plan.options().method->typed ? settings : asRule(settings, plan).value_or(Settings()))
                .text("rule"));
    else if (formulas.empty())
        formulas = {rowText(plan.method(), n)};
    if (const std::size_t period = restartPeriodOf(plan.method()); period > 0)
        formulas.push_back("restarted every " + countText(period, "iteration"));
    return formulas;
}

Texts multistepFormulas(const Plan& plan, std::size_t n) {
    if (!capabilitiesOf(plan.method()).rows)
        return {};
    Texts formulas = isDefinedByRows(plan.method()) ? coefficientFormulas(plan.method()) : Texts();
    const std::size_t stages = stagesOf(plan.method());
    for (std::size_t stage = 0; stage < stages; ++stage)
        formulas.push_back(rowText(plan.method(), n - (n % stages) + stage));
    return formulas;
}

} // namespace stepscope
