#include "core/method/rule/rule_latex.h"

#include "core/formula/latex.h"
#include "core/method/method_latex.h"
#include "core/method/rule/statements.h"

namespace stepscope::rules {
namespace {

std::string latexOfValue(const Statement& statement) {
    Expression value = statement.value;
    if (statement.update) {
        const auto last = static_cast<std::uint32_t>(value.nodes.size() - 1);
        value.nodes.push_back({Operation::Variable, static_cast<std::uint32_t>(value.names.size())});
        value.names.push_back({statement.target});
        value.nodes.push_back({*statement.update, last + 1, last});
    }
    return latexOf(value);
}

std::string tableOfLists(const Source& source) {
    std::string table = "\\[\n\\begin{array}{r|" + std::string(source.lists.size(), 'r') + "}\n  n";
    std::size_t length = 0;
    for (const auto& [name, values] : source.lists) {
        table += " & " + latexOfName(name) + "[n]";
        length = std::max(length, values.size());
    }
    for (std::size_t n = 0; n < length; ++n) {
        table += (n == 0 ? " \\\\ \\hline\n  " : " \\\\\n  ") + std::to_string(n);
        for (const auto& [name, values] : source.lists)
            table += " & " + latexOfNumber(values[n % values.size()]);
    }
    return table + "\n\\end{array}\n\\]\n";
}

} // namespace

std::string latexOfRule(const Source& source, double scale, const Schedule& schedule) {
    Texts facts;
    for (const Statement& statement : statementsOf("before", source.before))
        facts.push_back(latexOfName(statement.target) + " \\gets " + latexOfValue(statement));
    Texts lines;
    if (!facts.empty())
        lines.push_back("&" + joined(facts, ", \\quad "));
    lines.emplace_back(R"(&\text{for } n = 0, 1, 2, \dots)");
    for (const Statement& statement : statementsOf("rule", source.rule))
        lines.push_back("&\\quad " + latexOfName(statement.target) + " \\gets " + latexOfValue(statement));
    facts = {"a = " + latexOfNumber(rounded(scale, 6))};
    Names names = source.parameters;
    if (const Program program = compile(source); program.reads(given::h) || program.reads(given::firstH)) {
        facts.push_back("h = " + latexOfSteps(schedule));
        names.insert(schedule.parameters.begin(), schedule.parameters.end());
    }
    for (const auto& [name, value] : names)
        facts.push_back(latexOfName(name) + " = " + latexOfNumber(rounded(value, 6)));
    if (!source.output.empty())
        facts.push_back("\\text{output } " + latexOfName(trimmed(source.output)));
    lines.push_back("&" + joined(facts, ", \\quad "));
    return "\\begin{align*}\n  " + joined(lines, " \\\\\n  ") + "\n\\end{align*}\n" +
           (source.lists.empty() ? "" : tableOfLists(source));
}

} // namespace stepscope::rules
