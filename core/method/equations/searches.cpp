#include "core/method/equations/searches.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

bool namesSame(const Node& node, const Node& name) {
    return node.kind == Node::Kind::Name && node.text == name.text && node.offset == name.offset &&
           !node.entry;
}

bool hasTarget(const Equation& equation, std::string_view text) {
    return equation.targets.front().text == text;
}

void replaceName(std::span<Equation> equations, const Node& name, const Node& with) {
    const auto replace = [&](Node& node) {
        if (namesSame(node, name))
            node = with;
    };
    for (Equation& equation : equations) {
        replace(equation.targets.front());
        if (equation.value)
            forEachNode(*equation.value, replace);
    }
}

/// One search, between the equations before it and those that take its place.
class Folder {
public:
    /// `loop` has the condition and then the body.
    Folder(std::vector<Equation>& before, std::vector<Equation> loop, std::string suffix, Texts& facts)
        : before_(before), loop_(std::move(loop)), suffix_(std::move(suffix)), facts_(facts) {}

    void fold() && {
        for (std::size_t line = 1; line < loop_.size();) {
            if (takeTarget(line))
                ++line;
            else
                loop_.erase(loop_.begin() + static_cast<std::ptrdiff_t>(line));
        }
        const Place place = loop_.front().targets.front().place;
        if (variables_.empty())
            throw place.error("this search changes nothing that its condition reads");
        for (const Node& name : variables_)
            replaceName(loop_, name, localOf(name));
        Node repeat = callOf(Repeat, place, localOf(variables_.front()), *loop_.front().value);
        for (const Equation& line : std::span(loop_).subspan(1))
            repeat.operands.insert(repeat.operands.end(), {line.targets.front(), *line.value});
        for (const Node& name : variables_) {
            // The other variables are read after the loop has given the first.
            Node later = localOf(name);
            later.operands.push_back(variables_.front());
            before_.push_back({.targets = {name},
                               .value = &name == &variables_.front() ? repeat : later,
                               .arrow = true,
                               .inEachPass = true});
        }
        before_.insert(before_.end(), entries_.begin(), entries_.end());
    }

private:
    [[nodiscard]] Node localOf(const Node& name) const {
        Node local = callOf(Local, name.place, name);
        local.text = name.text + suffix_;
        return local;
    }

    /// Returns false for a name that only helps within one round. Its value is then put in where it is read.
    bool takeTarget(std::size_t line) {
        const Node name = loop_[line].targets.front();
        if (name.entry || loop_[line].targets.size() > 1 || !loop_[line].value || name.text == searchBegins)
            throw name.place.error(
                "a search may hold only plain assignments; for more, write the method as a rule");
        const auto isName = [&name](const Node& node) { return namesSame(node, name); };
        if (std::ranges::any_of(variables_, isName))
            return true;
        const auto first = std::ranges::find_if(
            before_, [&](const Equation& other) { return isName(other.targets.front()); });
        const auto reads = [&](const Equation& other) { return anyNode(*other.value, isName); };
        if (first == before_.end() && std::ranges::none_of(std::span(loop_).first(line + 1), reads)) {
            replaceName(std::span(loop_).subspan(line + 1), name, Node(*loop_[line].value));
            return false;
        }
        if (name.offset && first == before_.end())
            throw name.place.error("set " + spelt({Node::Kind::Name, name.text}, "") +
                                   " before the search too, with the same index");
        if (first != before_.end() && !first->beforeLoop) {
            first->inEachPass = true;
            if (!name.offset && !anyNode(*first->value, [](const Node& node) {
                    return node.calls(Gradient, Prox) || node.offset;
                }))
                facts_.push_back(spelt(name, "") +
                                 " is set anew in each pass. To keep it from the pass before, set it before "
                                 "a line such as \"for k = 0, 1, …\".");
        }
        // An entry of a sequence has only one value, so the search works on a name of its own.
        const Node variable{Node::Kind::Name, name.text + (name.offset ? "_found" : ""), name.place};
        if (name.offset) {
            replaceName({first, before_.end()}, name, variable);
            replaceName(loop_, name, variable);
            entries_.push_back({{name}, variable});
        }
        variables_.push_back(variable);
        return true;
    }

    std::vector<Equation>& before_;
    std::vector<Equation> loop_;
    std::string suffix_;
    Texts& facts_;
    std::vector<Node> variables_;
    std::vector<Equation> entries_; ///< Give the results to the sequences that the loop sets.
};

} // namespace

void foldSearches(std::vector<Equation>& equations, Texts& facts) {
    std::vector<Equation> folded;
    int count = 0;
    for (auto next = equations.begin(); next != equations.end(); ++next) {
        if (!hasTarget(*next, searchBegins)) {
            folded.push_back(*next);
            continue;
        }
        const auto end = std::find_if(next, equations.end(),
                                      [](const Equation& any) { return hasTarget(any, searchEnds); });
        if (end == equations.end() || next->beforeLoop)
            throw next->targets.front().place.error("a search must begin and end within the method's loop");
        Folder(folded, {next, end}, "_try" + (++count > 1 ? std::to_string(count) : ""), facts).fold();
        next = end;
    }
    equations = std::move(folded);
}

void unfoldSearches(Node& value, const std::function<std::string(const Node&)>& nameOf,
                    std::vector<rules::Statement>& statements) {
    forEachNode(value, [&](Node& loop) {
        if (!loop.calls(Repeat))
            return;
        std::set<std::string> started;
        for (std::size_t i = 2; i < loop.operands.size(); i += 2)
            if (const Node& local = loop.operands[i]; started.insert(local.text).second)
                statements.push_back({local.text, formulaOf(local.operands.front(), nameOf), loop.place});
        statements.push_back({.value = formulaOf(loop.operands[1], nameOf),
                              .place = loop.place,
                              .kind = rules::Statement::Kind::While});
        for (std::size_t i = 2; i < loop.operands.size(); i += 2)
            statements.push_back(
                {loop.operands[i].text, formulaOf(loop.operands[i + 1], nameOf), loop.operands[i].place});
        statements.push_back(rules::Statement::endOfLoop(loop.place));
        loop = Node(loop.operands.front());
    });
}

} // namespace stepscope::equations
