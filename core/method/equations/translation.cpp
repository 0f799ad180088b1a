#include "core/method/equations/translation.h"

#include "core/formula/parser.h"
#include "core/method/equations/draft.h"
#include "core/method/equations/free_names.h"
#include "core/method/equations/running_sums.h"
#include "core/method/equations/searches.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

constexpr std::string_view reservedNames =
    "x n N L a h e pi f_star grad dot norm sqrt exp log sin cos tanh abs min max";

Tokens allTokensOf(const rules::Source& source) {
    Tokens tokens;
    for (const bool inBefore : {true, false}) {
        const std::string& text = inBefore ? source.before : source.rule;
        if (characterCount(text) > rules::longestRule)
            throw InputError(inBefore ? "before" : "rule",
                             "may be at most " + countText(rules::longestRule, "character") + " long");
        std::ranges::move(tokensOf(text, inBefore), std::back_inserter(tokens));
    }
    return tokens;
}

std::map<std::string, std::string> declaredNamesOf(const rules::Source& source) {
    std::map<std::string, std::string> declared;
    for (const auto& [name, value] : source.parameters)
        declared.emplace(canonicalName(name), name);
    for (const auto& [name, values] : source.lists)
        declared.emplace(canonicalName(name), name);
    return declared;
}

Texts typesetAll(const std::vector<Equation>& equations, const std::string& letter) {
    Texts lines;
    for (const Equation& equation : equations) {
        if (!equation.value)
            continue;
        std::string& line = lines.emplace_back();
        if (const std::string& name = equation.targets.front().text;
            name == searchBegins || name == searchEnds) {
            line = name == searchEnds ? "end" : "while " + typeset(*equation.value, letter);
            continue;
        }
        for (const Node& target : equation.targets)
            line += typeset(target, letter) + (equation.arrow ? " ← " : " = ");
        line += typeset(*equation.value, letter);
    }
    return lines;
}

std::set<std::string> takenNames(System& system) {
    std::set<std::string> taken;
    for (std::string_view names = reservedNames; !names.empty();)
        taken.emplace(takeWord(names));
    system.forEachTree([&taken](const Node& tree) {
        forEachNode(tree, [&taken](const Node& node) {
            if (node.kind == Node::Kind::Name)
                taken.insert(node.text);
        });
    });
    return taken;
}

std::optional<std::size_t> outputOf(const System& system, std::string_view name) {
    if (name.empty())
        return std::nullopt;
    Texts vectors;
    for (std::size_t i = system.sequences.size(); i-- > 0;) {
        const Sequence& sequence = system.sequences[i];
        if (sequence.vector && canonicalName(sequence.name) == canonicalName(name))
            return i;
        if (sequence.vector)
            vectors.insert(vectors.begin(), sequence.name);
    }
    throw InputError("output", "must name one of the vectors: " + listed(vectors, "or"));
}

/// Such as "x_0 and y_0 are the start point."
void addStartFacts(const System& system, const Draft& draft, const std::set<std::size_t>& points,
                   Texts& facts) {
    std::array<Texts, 2> names;
    const auto note = [&](std::size_t sequence, int entry, bool point) {
        if (const std::string name = system.spelling(sequence, entry);
            std::ranges::count(names[point ? 0 : 1], name) == 0)
            names[point ? 0 : 1].push_back(name);
    };
    note(system.main,
         system.sequences[system.main].firstSteps.empty()
             ? system.first + system.sequences[system.main].offset - 1
             : system.sequences[system.main].firstSteps.begin()->first - 1,
         true);
    for (const Draft::Beginning& beginning : draft.defaults)
        note(beginning.sequence, beginning.entry, points.contains(beginning.sequence));
    for (std::size_t kind = 0; kind < names.size(); ++kind) {
        const bool several = names[kind].size() > 1;
        const std::array verbs{several ? " start at " : " starts at ", several ? " are " : " is "};
        if (!names[kind].empty())
            facts.push_back(listed(names[kind]) + verbs[system.letter.empty() ? 0 : 1] +
                            (kind == 0 ? "the start point." : "0."));
    }
}

/// The entries whose gradients are taken, which are the points that the curves show.
std::string measuredFact(const System& system) {
    Texts points;
    bool hasProx = false;
    for (const Sequence& sequence : system.sequences)
        forEachNode(sequence.value, [&](const Node& node) {
            hasProx = hasProx || node.calls(Prox);
            if (!node.calls(Gradient))
                return;
            const Node& point = node.operands.front();
            const std::string name =
                point.kind == Node::Kind::Entry ? spelt({Node::Kind::Name, point.text}, "") : "";
            if (std::ranges::count(points, name) == 0)
                points.push_back(name);
        });
    if (points.empty())
        return "The curves show f at the solution of each implicit step.";
    if (points.size() == 1 && !points.front().empty())
        return "The curves show f at " + points.front() + ", where the gradient is taken." +
               (hasProx ? " Under a term, they show F at the result of the prox." : "");
    return "Each new gradient is one iteration, and the curves show f at its point.";
}

std::string missingStartOf(const System& system, const Draft& draft) {
    if (!system.sequences[system.main].indexed || system.letter.empty() ||
        std::ranges::count(draft.defaults, system.main, &Draft::Beginning::sequence) < 2)
        return {};
    const int next = system.first + system.sequences[system.main].offset;
    const std::string start = system.spelling(system.main, next - 1);
    return "It needs " + system.spelling(system.main, next) + ", since the points before " + start +
           " are the same as it: add a line such as " + system.spelling(system.main, next) + " = " + start +
           " − 0.01 ∇f(" + start + ")";
}

/// The compiler finds faults of its own, such as a gradient that is taken at a number.
void checkRule(const Translation& result) {
    rules::Rule rule = result.rule;
    for (const std::string& name : result.names)
        rule.parameters.emplace(name, 1);
    try {
        rules::compile(rule);
    } catch (const InputError& error) {
        throw error.line() > 0 ? error : Place().error(error.cause());
    }
}

} // namespace

rules::Rule Translation::complete() const {
    if (missingValue)
        throw InputError(*missingValue);
    return rule;
}

Translation translate(const rules::Source& source) {
    Translation result{.rule = {.parameters = source.parameters, .lists = source.lists}};
    Tokens tokens = allTokensOf(source);
    Notation notation =
        adoptNotation(tokens, declaredNamesOf(source), source.rule.find('\\') != std::string::npos);
    nameRunningSums(tokens, notation);
    markSearches(tokens, result.facts);
    const Clauses clauses = clausesOf(tokens, notation);
    auto [equations, termUse] = parseEquations(clauses.list, notation, result.doubts);
    result.termUse = termUse;
    result.typeset = typesetAll(equations, notation.letter);
    foldSearches(equations, result.facts);

    System system = bindSequences(std::move(equations), notation, result.doubts);
    completeSystem(system, clauses.first, notation, result.doubts);
    if (!notation.letter.empty())
        result.facts.push_back("The first pass has " + notation.letter + " = " +
                               std::to_string(system.first) + ".");
    resolveFreeNames(system, notation, result);
    const auto output = outputOf(system, trimmed(source.output));
    const std::string measured = output ? "" : measuredFact(system);
    std::set<std::string> taken = takenNames(system);
    for (const auto& [canonical, name] : notation.declared)
        taken.insert(name);
    const std::vector<Timing> timings = timeSystem(system);
    const Draft draft = draftOf(system, timings, std::move(taken), output);
    const std::set<std::size_t> points = pointsAmongDefaults(draft, system.main);

    addStartFacts(system, draft, points, result.facts);
    if (!output)
        result.facts.push_back(measured);
    if (!clauses.unusedLines.empty()) {
        Texts lines;
        std::ranges::transform(clauses.unusedLines, std::back_inserter(lines),
                               [](int line) { return std::to_string(line); });
        result.facts.push_back("Words or conditions on line" + std::string(lines.size() > 1 ? "s " : " ") +
                               listed(lines) + " are not used.");
    }
    for (const int line : clauses.linesWithUnusedFormula)
        result.doubts.push_back("A formula in the sentence on line " + std::to_string(line) +
                                " is not used. If it belongs to the method, write it into an equation.");
    result.rule.before = statementsFrom(draft.before, points);
    result.rule.pass = statementsFrom(draft.pass, points);
    result.rule.output = draft.output;
    result.rule.missingStart = missingStartOf(system, draft);
    checkRule(result);
    return result;
}

} // namespace stepscope::equations
