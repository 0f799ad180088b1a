#include "core/method/rule/rule_latex.h"

#include "core/formula/latex.h"
#include "core/method/method_latex.h"

namespace stepscope::rules {
namespace {

std::string latexOfStatement(const Statement& statement) {
    if (statement.kind == Statement::Kind::End)
        return "\\text{end}";
    return (statement.kind == Statement::Kind::While ? "\\text{while } "
                                                     : latexOfName(statement.target) + " \\gets ") +
           latexOf(statement.value);
}

std::string tableOfLists(const Rule& rule) {
    std::string table = "\\[\n\\begin{array}{r|" + std::string(rule.lists.size(), 'r') + "}\n  n";
    std::size_t length = 0;
    for (const auto& [name, values] : rule.lists) {
        table += " & " + latexOfName(name) + "[n]";
        length = std::max(length, values.size());
    }
    for (std::size_t n = 0; n < length; ++n) {
        table += (n == 0 ? " \\\\ \\hline\n  " : " \\\\\n  ") + std::to_string(n);
        for (const auto& [name, values] : rule.lists)
            table += " & " + latexOfNumber(values[n % values.size()]);
    }
    return table + "\n\\end{array}\n\\]\n";
}

} // namespace

std::string latexOfRule(const Rule& rule, double scale, const Schedule& schedule) {
    Texts facts;
    for (const Statement& statement : rule.before)
        facts.push_back(latexOfStatement(statement));
    Texts lines;
    if (!facts.empty())
        lines.push_back("&" + joined(facts, ", \\quad "));
    lines.emplace_back(R"(&\text{for } n = 0, 1, 2, \dots)");
    for (Texts indents{"\\quad "}; const Statement& statement : rule.pass) {
        if (statement.kind == Statement::Kind::End)
            indents.pop_back();
        lines.push_back("&" + joined(indents, "") + latexOfStatement(statement));
        if (statement.kind == Statement::Kind::While)
            indents.push_back(indents.front());
    }
    facts = {"a = " + latexOfNumber(rounded(scale, 6))};
    Names names = rule.parameters;
    if (const Program program = compile(rule); program.reads(given::h) || program.reads(given::firstH)) {
        facts.push_back("h = " + latexOfSteps(schedule));
        names.insert(schedule.parameters.begin(), schedule.parameters.end());
    }
    for (const auto& [name, value] : names)
        facts.push_back(latexOfName(name) + " = " + latexOfNumber(rounded(value, 6)));
    if (!rule.output.empty())
        facts.push_back("\\text{output } " + latexOfName(rule.output));
    lines.push_back("&" + joined(facts, ", \\quad "));
    return "\\begin{align*}\n  " + joined(lines, " \\\\\n  ") + "\n\\end{align*}\n" +
           (rule.lists.empty() ? "" : tableOfLists(rule));
}

} // namespace stepscope::rules
