// Decides what each name in the equations refers to. A name on a left side becomes a `Sequence`, and each use
// of it becomes an entry of that sequence. With an index this is direct: x_{k−1} is the entry of x at offset
// −1.
//
// Pseudocode has no index, so the order of its lines decides. In v ← βv − a∇f(x); x ← x + v, the first line
// reads the v of the pass before (offset −1), and the second reads the new v (offset 0). A name that no
// equation sets is left for free_names.cpp.
#include "core/method/equations/system.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

constexpr std::size_t mostSequences = 200;

bool takesGradient(const Node& tree) {
    return anyNode(tree, [](const Node& node) { return node.calls(Gradient); });
}

class Binder {
public:
    Binder(std::vector<Equation> equations, const Notation& notation)
        : equations_(std::move(equations)), notation_(notation), system_{notation.letter} {}

    System bind(Texts& doubts) && {
        surveyTargets();
        defineGradient(doubts);
        nameNumberedSymbols();
        surveyTargets();
        markStartingValues();
        surveyTargets();
        indexPointsOfGradients(doubts);
        declareSequences();
        for (std::size_t next = 0; const Equation& equation : equations_) {
            StartingValue start{{}, equation.value};
            if (start.value)
                resolve(*start.value, (equation.beforeLoop && !equation.targets.front().offset) ||
                                          startsSequence(equation, equation.targets.front()));
            for (const Node& target : equation.targets) {
                if (startsSequence(equation, target)) {
                    resolve(start.targets.emplace_back(target), true);
                } else if (start.value) {
                    system_.sequences[next].value = *start.value;
                    assigned_[target.text] = next++;
                }
            }
            if (!start.targets.empty())
                system_.starts.push_back(std::move(start));
        }
        return std::move(system_);
    }

private:
    void surveyTargets() {
        assignments_.clear();
        for (const Equation& equation : equations_) {
            for (const Node& target : equation.targets) {
                if (target.offset)
                    indexed_.insert(target.text);
                else if (!target.entry && !equation.beforeLoop)
                    ++assignments_[target.text];
            }
        }
    }

    [[nodiscard]] bool isSet(const std::string& name) const {
        return indexed_.contains(name) || assignments_.contains(name);
    }
    [[nodiscard]] bool readsSequence(const Node& tree) const {
        return anyNode(tree, [this](const Node& node) {
            return node.calls(Gradient) || (node.kind == Node::Kind::Name && isSet(node.text));
        });
    }

    /// Many papers write g_t for the gradient, and say so only in words.
    void defineGradient(Texts& doubts) {
        std::optional<Node> newest;
        std::optional<Node> point;
        for (const Equation& equation : equations_) {
            if (!equation.value)
                continue;
            forEachNode(*equation.value, [&](const Node& node) {
                if (node.kind == Node::Kind::Name && node.text == "g" && !node.entry &&
                    (!newest || node.offset > newest->offset))
                    newest = node;
            });
        }
        if (!newest || isSet("g") || notation_.declared.contains("g"))
            return;
        for (const Equation& equation : equations_)
            if (const Node& target = equation.targets.front();
                !target.entry && target.text == pointName(newest->place))
                point = target;
        if (!point)
            return;
        if (point->offset)
            point->offset = *point->offset - 1;
        const Node gradient = callOf(Gradient, newest->place, *point);
        doubts.push_back(spelt(*newest, system_.letter) + " has no equation, and is read as ∇f(" +
                         spelt(*point, system_.letter) + "). If it is something else, add a line for it.");
        equations_.insert(equations_.begin(), {{*newest}, gradient, false, true});
        surveyTargets();
    }

    /// A starting value cannot depend on the index. So in y^{(1)} = y^n − h∇f(y^n), the 1 numbers a stage of
    /// the pass, provided that another equation reads it.
    [[nodiscard]] std::set<std::pair<std::string, int>> stages() const {
        std::set<std::pair<std::string, int>> found;
        for (const Equation& equation : equations_) {
            const Node& target = equation.targets.front();
            const auto isInPass = [&](const Node& node) {
                return node.kind == Node::Kind::Name &&
                       (node.offset || (node.entry && found.contains({node.text, *node.entry})));
            };
            const auto readsTarget = [&target](const Equation& other) {
                return other.value && anyNode(*other.value, [&target](const Node& node) {
                           return node.text == target.text && node.entry == target.entry;
                       });
            };
            if (target.entry && equation.value && anyNode(*equation.value, isInPass) &&
                std::ranges::any_of(equations_, readsTarget))
                found.emplace(target.text, *target.entry);
        }
        return found;
    }

    /// x_0 is an entry of a sequence, but β_1 and k_2 are names. So is the α_0 of α_k = α_0/k, unless it is
    /// given.
    void nameNumberedSymbols() {
        std::set<std::pair<std::string, int>> ownConstants;
        for (const Equation& equation : equations_)
            if (const Node& target = equation.targets.front();
                target.offset && equation.value && std::ranges::count(mainNames, target.text) == 0 &&
                !takesGradient(*equation.value))
                forEachNode(*equation.value, [&](const Node& node) {
                    if (node.entry && node.text == target.text)
                        ownConstants.emplace(node.text, *node.entry);
                });
        for (const Equation& equation : equations_)
            for (const Node& target : equation.targets)
                ownConstants.erase({target.text, target.entry.value_or(latestEntry)});
        ownConstants.merge(stages());
        const auto rename = [&](Node& node) {
            if (node.kind != Node::Kind::Name || !node.entry || node.text.empty() ||
                (indexed_.contains(node.text) && !ownConstants.contains({node.text, *node.entry})))
                return;
            if (*node.entry == 0 && assignments_.contains(node.text)) {
                node.entry = latestEntry;
                return;
            }
            node.text += "_" + std::to_string(std::abs(*node.entry));
            node.entry.reset();
        };
        for (Equation& equation : equations_) {
            std::ranges::for_each(equation.targets, rename);
            if (equation.value)
                forEachNode(*equation.value, rename);
        }
        std::erase_if(equations_, [](const Equation& equation) {
            return !equation.value && !equation.targets.front().entry;
        });
    }

    /// Beside θ_{t+1} = θ_t − …, the gradient ∇f(θ) can only be that at θ_t.
    void indexPointsOfGradients(Texts& doubts) {
        const auto addIndex = [&](Node& call) {
            if (!call.calls(Gradient, Hessian, HessianSolve) || notation_.letter.empty())
                return;
            Node& point = call.operands.front();
            if (point.kind != Node::Kind::Name || point.offset || point.entry ||
                (!point.text.empty() && std::ranges::count(mainNames, point.text) == 0))
                return;
            for (const Equation& equation : equations_) {
                const Node& target = equation.targets.front();
                if (!target.offset ||
                    target.text != (point.text.empty() ? pointName(point.place) : point.text))
                    continue;
                point.text = target.text;
                point.offset = *target.offset - 1;
                doubts.push_back("The gradient on line " + std::to_string(call.place.line) +
                                 " has no index, and is taken at " + spelt(point, system_.letter) + ".");
            }
        };
        for (Equation& equation : equations_)
            if (equation.value && !equation.beforeLoop && !equation.targets.front().entry)
                forEachNode(*equation.value, addIndex);
    }

    /// "v = 0" gives a starting value if v is set again later.
    void markStartingValues() {
        std::set<std::string> seen;
        for (Equation& equation : equations_) {
            const Node& target = equation.targets.front();
            if (target.offset || target.entry || equation.beforeLoop || equation.inEachPass ||
                !equation.value)
                continue;
            const bool setAgain = indexed_.contains(target.text) || assignments_[target.text] > 1;
            equation.beforeLoop =
                seen.insert(target.text).second && setAgain && !readsSequence(*equation.value);
            if (!equation.beforeLoop && indexed_.contains(target.text))
                throw target.place.error(spelt(target, system_.letter) +
                                         " has an index elsewhere, so it needs one here too");
        }
    }

    [[nodiscard]] bool startsSequence(const Equation& equation, const Node& target) const {
        return target.entry || (!target.offset && equation.beforeLoop && isSet(target.text));
    }

    void declareSequences() {
        for (const Equation& equation : equations_) {
            for (const Node& target : equation.targets) {
                if (startsSequence(equation, target) || !equation.value)
                    continue;
                if (target.offset && last_.contains(target.text))
                    throw target.place.error("this sequence is set twice; give it one equation, and starting "
                                             "values with a number as index");
                if (system_.sequences.size() == mostSequences)
                    throw target.place.error("there are too many equations");
                last_[target.text] = system_.sequences.size();
                system_.sequences.push_back(
                    {target.text, {}, target.offset.value_or(0), target.offset.has_value(), target.place});
                system_.sequences.back().from = equation.from;
                if (!target.offset && isDefinition(equation, target))
                    definitions_.insert(target.text);
            }
        }
    }

    /// Whether the name means the same above its equation as below it. Otherwise it holds its old value
    /// there.
    [[nodiscard]] bool isDefinition(const Equation& equation, const Node& target) const {
        if (equation.beforeLoop || !equation.value)
            return true;
        const auto isItself = [&target](const Node& node) {
            return node.kind == Node::Kind::Name && node.text == target.text;
        };
        const auto startsIt = [&](const Equation& other) {
            return startsSequence(other, other.targets.front()) && isItself(other.targets.front());
        };
        if (assignments_.at(target.text) > 1 || anyNode(*equation.value, isItself) ||
            std::ranges::any_of(equations_, startsIt))
            return false;
        return !readsSequence(*equation.value) ||
               (!indexed_.empty() && !equation.arrow && equation.value->kind != Node::Kind::Name);
    }

    void resolve(Node& tree, bool atStart) {
        forEachNode(tree, [&](Node& node) {
            if (node.kind == Node::Kind::Name && node.text.empty())
                node.text = pointName(node.place);
            if (node.kind == Node::Kind::Name && last_.contains(node.text))
                resolveName(node, atStart);
        });
    }

    [[nodiscard]] std::string pointName(Place place) const {
        for (const char* const name : mainNames)
            if (isSet(name))
                return name;
        // With any other letter, it is the one sequence that moves on from its old value.
        std::set<std::string> moving;
        for (const Equation& equation : equations_) {
            const Node* first = equation.value ? &*equation.value : nullptr;
            while (first != nullptr && first->calls(Add, Subtract, Prox, ProxF))
                first = &first->operands.front();
            if (first != nullptr && first->text == equation.targets.front().text)
                moving.insert(first->text);
        }
        if (moving.size() == 1)
            return *moving.begin();
        throw place.error(
            "it is not clear where this gradient is taken; write its point, as in g_k = ∇f(y_k)");
    }

    void resolveName(Node& node, bool atStart) {
        const bool bare = !node.offset && !node.entry;
        const bool indexed = indexed_.contains(node.text);
        if (node.offset && !indexed)
            throw node.place.error(spelt({Node::Kind::Name, node.text}, "") +
                                   " has no index where it is set, so it can have none here");
        if (node.offset && atStart)
            throw node.place.error("a starting value cannot depend on the index");
        // The η of η_k = η/k is a number of its own.
        if (bare && indexed && !system_.letter.empty() && !atStart)
            return;
        node.kind = Node::Kind::Entry;
        node.sequence = last_.at(node.text);
        if (!bare)
            return;
        if (indexed || definitions_.contains(node.text)) {
            node.offset = 0;
        } else if (assigned_.contains(node.text) && !atStart) {
            node.sequence = assigned_.at(node.text);
            node.offset = 0;
        } else {
            node.offset = -1;
        }
        if (atStart && !definitions_.contains(node.text)) {
            node.offset.reset();
            node.entry = latestEntry;
        }
    }

    std::vector<Equation> equations_;
    const Notation& notation_;
    System system_;
    std::set<std::string> indexed_;
    std::map<std::string, int> assignments_; ///< In the loop, to each name without an index.
    std::set<std::string> definitions_;
    std::map<std::string, std::size_t> last_;     ///< The sequence that a name ends the pass as.
    std::map<std::string, std::size_t> assigned_; ///< The same, so far in the text.
};

} // namespace

System bindSequences(std::vector<Equation> equations, const Notation& notation, Texts& doubts) {
    return Binder(std::move(equations), notation).bind(doubts);
}

} // namespace stepscope::equations
