#include "core/method/method_latex.h"

#include "core/formula/latex.h"

namespace stepscope {
namespace {

std::string indexText(std::size_t offset) {
    return offset == 0 ? "n" : "n+" + std::to_string(offset);
}

} // namespace

std::string latexOfSteps(const Schedule& schedule) {
    const std::string& step = schedule.formula;
    return step.empty() ? schedule.latex : latexOf(Formula(step == "1" ? "a" : "a*(" + step + ")"));
}

std::string latexOfMethod(const Method& method) {
    const TypedForm form = method.recurrence().typedForm();
    const std::size_t steps = method.steps();
    std::string points = "x_{" + indexText(steps) + "}";
    Texts gradients;
    Texts coefficients;
    Names used;
    Names names = form.parameters;
    names.insert(method.schedule().parameters.begin(), method.schedule().parameters.end());
    const auto noteNames = [&](const Formula& formula) {
        for (const auto& [name, value] : names)
            if (formula.uses(name))
                used[name] = value;
    };
    for (const bool alpha : {true, false}) {
        const Texts& formulas = alpha ? form.alpha : form.beta;
        for (std::size_t j = formulas.size(); j-- > 0;) {
            if (formulas[j] == "0")
                continue;
            const std::string symbol = (alpha ? "\\alpha_{" : "\\beta_{") + std::to_string(j) + "}";
            if (alpha)
                points += " + " + symbol + " x_{" + indexText(j) + "}";
            else
                gradients.push_back(symbol + " \\nabla f(x_{" + indexText(j) + "})");
            const Formula formula(formulas[j]);
            noteNames(formula);
            coefficients.push_back(symbol + " = " + latexOf(formula));
        }
    }
    Texts lines{points + " = " +
                (gradients.empty()
                     ? "0"
                     : "-h_{" + indexText(steps - 1) + "} \\bigl(" + joined(gradients, " + ") + "\\bigr)")};
    lines.insert(lines.end(), coefficients.begin(), coefficients.end());
    if (!form.definitions.empty())
        lines.push_back(form.definitions);

    if (!method.schedule().formula.empty())
        noteNames(Formula(method.schedule().formula));
    Texts facts{"h_n = " + latexOfSteps(method.schedule())};
    if (method.recurrence().ratios > 0)
        facts.push_back("w = h_{" + indexText(steps - 1) + "} / h_{" +
                        (steps == 1 ? "n-1" : indexText(steps - 2)) + "}");
    if (method.recurrence().ratios > 1)
        facts.push_back("w_i = h_{" + indexText(steps - 1) + "-i} / h_{" +
                        (steps == 1 ? "n-1" : indexText(steps - 2)) + "-i}");
    facts.push_back("a = " + latexOfNumber(rounded(method.scale(), 6)));
    for (const auto& [name, value] : used)
        facts.push_back(latexOfName(name) + " = " + latexOfNumber(rounded(value, 6)));
    lines.push_back(joined(facts, ", \\quad "));
    return "\\begin{gather*}\n  " + joined(lines, ", \\\\\n  ") + ".\n\\end{gather*}\n";
}

} // namespace stepscope
