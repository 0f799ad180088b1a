#include "core/experiment/theorem_page.h"

#include "core/experiment/as_rule.h"
#include "core/formula/label.h"
#include "core/formula/latex.h"
#include "core/formula/latex_text.h"
#include "core/formula/printing.h"
#include "core/method/capabilities.h"
#include "core/method/method_latex.h"
#include "core/method/rule/numpy_formula.h"
#include "core/method/rule/rule_method.h"
#include "core/theorem/wording.h"

namespace stepscope {
namespace {

using theorem::Measure;
using theorem::paragraph;
using theorem::Passage;

constexpr std::string_view thetaRecurrence =
    R"(\theta_0 = 1, \quad \theta_{n+1} = \frac{1 + \sqrt{1 + 4\theta_n^2}}{2})";

Texts latexOfStatements(const std::vector<rules::Statement>& statements) {
    Texts parts;
    for (const rules::Statement& statement : statements)
        parts.push_back(latexOfName(statement.target) + " \\leftarrow " + latexOf(statement.value));
    return parts;
}

std::string latexOfValue(const std::string& symbol, double value, const std::string& unit = {}) {
    const double near = rounded(value, theorem::pageDigits);
    return "$" + symbol + (std::abs(near - value) <= 4 * epsilon * std::abs(value) ? " = " : " \\approx ") +
           latexOfNumber(near) + unit + "$";
}

/// The sentence that gives the method's numbers. `source` has all its formulas.
std::string numbersOfMethod(const StatedTheorem& stated, const std::function<bool(const std::string&)>& reads,
                            Names names, const std::map<std::string, Vector>& lists) {
    const Plan& plan = *stated.plan;
    const Schedule schedule = plan.options().schedule->schedule(plan.settings());
    Texts facts;
    if (reads("h")) {
        facts.push_back("$h = " + latexOfSteps(schedule) + "$");
        names.insert(schedule.parameters.begin(), schedule.parameters.end());
    }
    if (reads("a") || reads("h"))
        facts.push_back(latexOfValue("a", stated.smoothness * plan.method().scale(), "/L"));
    for (const auto& [name, value] : names)
        facts.push_back(latexOfValue(latexOfName(name), value));
    for (const auto& [name, values] : lists) {
        Texts entries;
        for (const double value : values)
            entries.push_back(latexOfNumber(rounded(value, theorem::pageDigits)));
        facts.push_back("$" + latexOfName(name) + " \\approx (" + joined(entries, "$, $") + ")$");
    }
    if (!scalesWithStep(plan.method()) || (reads("L") && !names.contains("L")))
        facts.push_back(latexOfValue("L", stated.smoothness));
    if (reads("m") && !names.contains("m"))
        facts.push_back(latexOfValue("m", plan.settings().valueOr("m", 0.0)));
    return facts.empty() ? " " : " Here " + listed(facts, "and", facts.size()) + ".";
}

theorem::Page methodPassages(const StatedTheorem& stated) {
    const Plan& plan = *stated.plan;
    const std::string title = "\\textbf{The method.} ";
    theorem::Page page;
    bool usesProx = false;
    bool usesTheta = false;
    if (const auto rule = ruleInOwnLetters(plan)) {
        const std::string code = rules::sourceOf(*rule).rule;
        usesProx = code.find("prox(") != std::string::npos;
        usesTheta = code.find("theta(") != std::string::npos;
        const auto read = rules::translationOf(plan.settings());
        if (read) {
            Texts lines;
            std::ranges::transform(read->typeset, std::back_inserter(lines), latexOfTypeset);
            page = {paragraph(title + "It is given by"), theorem::display(lines)};
        }
        const auto reads = [&rule](const std::string& name) {
            return std::ranges::any_of(rule->statements(),
                                       [&name](const auto* line) { return line->value.uses(name); });
        };
        page.push_back(paragraph(
            (read ? "As a loop, it starts" : title + "It starts") + " at the point $x$" +
            (rule->before.empty() ? "" : ", with $" + joined(latexOfStatements(rule->before), "$; $") + "$") +
            ". For $n = 0, 1, \\dots$, it repeats the pass"));
        page.push_back(theorem::display(latexOfStatements(rule->pass)));
        page.push_back(paragraph(numbersOfMethod(stated, reads, rule->parameters, rule->lists)));
    } else {
        const TypedForm form = plan.withoutRestart().recurrence().typedForm();
        Texts coefficients;
        for (const auto& [letter, formulas] : {std::pair("\\alpha", &form.alpha), {"\\beta", &form.beta}})
            for (std::size_t j = 0; j < formulas->size(); ++j)
                coefficients.push_back("$" + (letter + ("_{" + std::to_string(j))) +
                                       "} = " + latexOf(Formula((*formulas)[j])) + "$");
        const std::string steps = std::to_string(plan.method().steps());
        page.push_back(paragraph(
            title + "It is $x_{n+" + steps +
            R"(} = -\sum_j \alpha_j x_{n+j} - h \sum_j \beta_j \nabla f(x_{n+j})$, with )" +
            listed(coefficients, "and", coefficients.size()) + ". Its first points are all the start point." +
            (plan.method().recurrence().ratios > 0
                 ? " Each $w$ is a ratio of two steps that follow each other."
                 : "") +
            (form.definitions.empty() ? "" : " It uses $" + form.definitions + "$.") +
            numbersOfMethod(stated, [](const std::string& name) { return name == "h"; }, form.parameters,
                            {})));
    }
    std::string& last = page.back().lines.front();
    if (const std::size_t period = restartPeriodOf(plan.method()); period > 0)
        last += " After every " + countText(period, "iteration") +
                ", it starts again from the point that it has reached.";
    if (usesProx)
        last +=
            stated.theorem->term
                ? R"( The point $\operatorname{prox}_{hr}(z)$ minimises $h\,r(u) + \tfrac{1}{2}\|u - z\|^2$ over $u$.)"
                : " There is no term $r$, so its prox changes no point.";
    if (usesTheta && stated.theorem->bound.find("theta") == std::string::npos)
        last += " It uses $" + std::string(thetaRecurrence) + "$.";
    if (stated.theorem->term && !capabilitiesOf(plan.method()).run->startWithProx)
        last += " Under the term $r$, each pass ends with a prox. That adds a subgradient of $r$ at the new "
                "point "
                "to the gradient.";
    return page;
}

theorem::Page statementPassages(const theorem::Theorem& found) {
    const std::string value = found.term ? "F" : "f";
    const std::string left = found.measure == Measure::Distance ? "\\|p_n - x^*\\|^2"
                             : found.measure == Measure::Gap
                                 ? value + "(p_n) - " + value + "^*"
                                 : R"(\min_{i \le n} )" + value + "(p_i) - " + value + "^*";
    const std::string point =
        found.output.empty()
            ? "the point that the method has reached after $n$ gradients, where it takes the next one"
        : found.output == "x_out" ? "the result of the latest prox after $n$ gradients"
                                  : "the value of $" + latexOfName(found.output) +
                                        "$ after $n$ gradients, as the last complete pass has left it";
    return {paragraph("\\textbf{Theorem.} Let $f$ be $L$-smooth and " +
                      (found.convexity > 0
                           ? "$m$-strongly convex, with $m = " + latexOfNumber(found.convexity) + "\\,L$"
                           : std::string("convex")) +
                      (found.term ? ". Let $r$ be closed and convex, and $F = f + r$" : "") +
                      ". Let $x^*$ minimise $" + value +
                      "$, at the distance $R$ from the start. Let $p_n$ be " + point +
                      ". Then for all $n \\ge 1$,"),
            theorem::display({left + " \\le " + latexOf(found.parsedBound()) +
                              (found.bound.find("theta") == std::string::npos
                                   ? "."
                                   : ", \\qquad " + std::string(thetaRecurrence) + ".")})};
}

std::string textOfMethod(const Plan& plan) {
    Texts lines;
    for (const auto& [key, value] : plan.settings())
        lines.push_back(
            key + " = " +
            (std::holds_alternative<std::string>(value) ? plan.settings().text(key) : valueText(value)));
    const auto rule = ruleInOwnLetters(plan);
    if (rule && (!plan.isTypedRule() || rules::translationOf(plan.settings()))) {
        const rules::Source source = rules::sourceOf(*rule);
        lines.push_back("\nAs a loop, it starts with\n" + source.before + "\nand repeats\n" + source.rule);
    }
    return joined(lines, "\n");
}

} // namespace

theorem::Page StatedTheorem::page(const Task& task) const {
    theorem::Page page{paragraph("\\textbf{\\large Convergence of " + latexOfLabel(name) + "}")};
    theorem::Page proof = theorem->proof(task);
    proof.front().lines.front().insert(0, "\\textbf{Proof.} ");
    for (const theorem::Page& part : {methodPassages(*this), statementPassages(*theorem), proof})
        std::ranges::copy_if(part, std::back_inserter(page),
                             [](const Passage& passage) { return !passage.lines.empty(); });
    return page;
}

std::string StatedTheorem::script(const Task& task) const {
    // Python looks for the name of an encoding in the first two lines, so they hold no text of the user's.
    return "# Checks a theorem from Stepscope in exact arithmetic. The exit status is 0 if it holds.\n"
           "# It takes a few seconds at most.\n#\n" +
           rules::asPythonComment(
               "The run is " + inQuotes(name) + ", for L = " + exactText(smoothness) + ":\n\n" +
               textOfMethod(*plan) + "\n\nThe theorem bounds its " + theorem::measureKey(theorem->measure) +
               " by " + theorem->bound +
               ", for every n >= 1.\nBelow are its weights, scaled to L = 1, and the numbers of the proof.") +
           theorem->script(task);
}

std::string latexOfPage(const theorem::Page& page) {
    std::string text;
    for (bool afterDisplay = false; const auto& [kind, lines] : page) {
        if (kind == Passage::Kind::Paragraph)
            text += (text.empty() || (afterDisplay && !lines.front().starts_with('\\')) ? "" : "\n") +
                    lines.front() + "\n";
        else if (kind == Passage::Kind::Display)
            text += "\\begin{gather*}\n  " + joined(lines, " \\\\\n  ") + "\n\\end{gather*}\n";
        else
            text += "\\[ \\left(\\begin{smallmatrix}\n  " + joined(lines, " \\\\\n  ") +
                    "\n\\end{smallmatrix}\\right) \\]\n";
        afterDisplay = kind == Passage::Kind::Display;
    }
    return text;
}

std::string latexDocumentOf(const theorem::Page& page) {
    return "\\documentclass{article}\n\\usepackage{amsmath}\n\\usepackage[a4paper, margin=2cm]{geometry}\n"
           "\\setlength{\\parindent}{0pt}\n\\setlength{\\parskip}{4pt}\n\\pagestyle{empty}\n"
           "\\begin{document}\n\\raggedright\n" +
           latexOfPage(page) + "\\end{document}\n";
}

std::string claimOf(const theorem::Theorem& found) {
    std::string bound = mathsOf(found.parsedBound());
    for (const auto& [from, to] :
         {std::pair<std::string, std::string>("^{2}", "²"), {"L R", "LR"}, {"2 n", "2n"}})
        for (std::size_t at = bound.find(from); at != std::string::npos; at = bound.find(from))
            bound.replace(at, from.size(), to);
    if (const std::size_t at = bound.find("theta("); at != std::string::npos)
        bound.replace(bound.rfind(')'), std::string::npos, "}").replace(at, 6, "θ²_{");
    const std::string gap = found.term ? "F − F*" : "f − f*";
    return (found.measure == Measure::Distance ? "‖x − x*‖²"
            : found.measure == Measure::Gap    ? gap
                                               : "best " + gap) +
           " ≤ " + bound;
}

} // namespace stepscope
