// Works out what a paper leaves unsaid. A sequence is a vector if it is built from a gradient or another
// vector. The main sequence is the one that starts at the objective's start point. The first index comes from
// a range such as k ≥ 1, or else from the starting values: if x_1 is given and the equation sets x_{k+1}, the
// first pass has k = 1.
#include "core/method/equations/system.h"

#include "core/method/equations/lost_signs.h"

#include <algorithm>
#include <utility>

namespace stepscope::equations {
namespace {

void findVectors(System& system) {
    for (bool changed = true; changed;) {
        changed = false;
        for (Sequence& sequence : system.sequences)
            if (!sequence.vector && system.isVector(sequence.value))
                changed = sequence.vector = true;
    }
}

std::size_t mainSequenceOf(const System& system) {
    for (const char* const name : mainNames)
        for (std::size_t i = system.sequences.size(); i-- > 0;)
            if (system.sequences[i].name == name && system.sequences[i].vector)
                return i;
    std::optional<std::size_t> main;
    std::optional<Place> gradient;
    for (const Sequence& sequence : system.sequences) {
        forEachNode(sequence.value, [&](const Node& call) {
            gradient = call.calls(Gradient, ProxF) ? call.place : gradient;
            forEachNode(call, [&](const Node& node) {
                if (!main && call.calls(Gradient, ProxF) && node.kind == Node::Kind::Entry &&
                    system.isVector(node))
                    main = node.sequence;
            });
        });
    }
    if (!gradient)
        throw Place().error("the equations take no gradient; if a letter such as g_k stands for it, add a "
                            "line g_k = ∇f(x_k)");
    if (!main)
        throw gradient->error("no equation moves the point of this gradient");
    return *main;
}

Node negated(Node number) {
    return number.calls(Negate) ? std::move(number.operands.front()) : callOf(Negate, number.place, number);
}

/// The weight of this pass's gradients in a vector, or nothing if it has none. A vector that is not linear in
/// them, such as Adam's direction, counts as one gradient. `open` has the sequences on the way here.
std::optional<Node> weightOfGradient(const Node& vector, const System& system, std::set<std::size_t>& open) {
    if (vector.kind == Node::Kind::Entry) {
        const Sequence& sequence = system.sequences[vector.sequence];
        // Each is followed once, so that the result is no longer than the text.
        return vector.offset == sequence.offset && open.insert(vector.sequence).second
                   ? weightOfGradient(sequence.value, system, open)
                   : std::nullopt;
    }
    if (vector.kind != Node::Kind::Call || vector.calls(Prox) || !system.isVector(vector))
        return std::nullopt;
    const Node& left = vector.operands.front();
    const Node& right = vector.operands.back();
    if (vector.calls(Add, Subtract, Negate)) {
        auto first = vector.calls(Negate) ? std::nullopt : weightOfGradient(left, system, open);
        auto second = weightOfGradient(right, system, open);
        if (second && !vector.calls(Add))
            second = negated(std::move(*second));
        return first && second ? callOf(Add, vector.place, *first, *second) : (first ? first : second);
    }
    const bool scalesRight = vector.calls(Multiply) && !system.isVector(left);
    if (!scalesRight && (!vector.calls(Multiply, Divide) || system.isVector(right)))
        return Node{Node::Kind::Number, "1", vector.place};
    auto weight = weightOfGradient(scalesRight ? right : left, system, open);
    return weight ? std::optional(withoutFactorOne(callOf(vector.operation, vector.place, std::move(*weight),
                                                          scalesRight ? left : right)))
                  : std::nullopt;
}

/// A prox without a step gets the t of its point x − t∇f(x). To a projection, the step makes no difference.
void addMissingStep(Node& prox, const System& system) {
    std::set<std::size_t> open;
    auto weight = weightOfGradient(prox.operands.front(), system, open);
    prox.operands.push_back(weight ? negated(std::move(*weight)) : Node{Node::Kind::Number, "1", prox.place});
}

/// A range after the main sequence's equation says where the index starts. So does one that follows the last
/// equation, if there is no other range and no starting value of the main sequence.
std::optional<int> firstIndexByRanges(System& system) {
    std::vector<Sequence>& sequences = system.sequences;
    if (sequences[system.main].from)
        return sequences[system.main].from;
    const auto ranges =
        std::ranges::count_if(sequences, [](const Sequence& any) { return any.from.has_value(); });
    const auto isMain = [&system](const Node& node) {
        return node.kind == Node::Kind::Entry && node.sequence == system.main;
    };
    const bool startsSayIt = std::ranges::any_of(system.starts, [&](const StartingValue& start) {
        return std::ranges::any_of(start.targets, isMain) || (start.value && anyNode(*start.value, isMain));
    });
    return ranges == 1 && !startsSayIt ? std::exchange(sequences.back().from, std::nullopt) : std::nullopt;
}

/// Decides what could not be decided before it was known which names are vectors.
void settle(Node& node, const System& system, Texts& doubts) {
    if (node.kind == Node::Kind::Name)
        for (const Sequence& sequence : system.sequences)
            if (sequence.name == node.text && sequence.vector)
                throw node.place.error(spelt(node, "") + " needs an index here, such as " + system.letter +
                                       " or " + system.letter + "−1");
    if (node.product == Node::Product::AfterDivisor && !system.isVector(node.operands.back())) {
        const auto text = [&](const Node& part) { return typeset(part, system.letter); };
        const Node& quotient = node.operands.front();
        throw node.place.error(
            "this can mean (" + text(quotient) + ") " + text(node.operands.back()) + ", or " +
            text(callOf(Divide, {}, quotient.operands.front(),
                        callOf(Multiply, {}, quotient.operands.back(), node.operands.back()))) +
            "; add brackets");
    }
    if (node.product == Node::Product::Dotted && system.isVector(node.operands.front()) &&
        system.isVector(node.operands.back()))
        doubts.push_back(
            "On line " + std::to_string(node.place.line) +
            ", · between two vectors multiplies each component. For their inner product, write ⟨u, v⟩.");
    if (const Node* const bars =
            node.calls(Divide, Power) ? &node.operands[node.calls(Divide) ? 1 : 0] : nullptr;
        bars != nullptr && bars->calls(Abs) && system.isVector(*bars))
        doubts.push_back("On line " + std::to_string(node.place.line) +
                         ", |…| is taken of each component. For the length of a vector, write ‖…‖.");
}

/// The first pass sets the first entry of the main sequence that no starting value gives.
int firstIndexOf(const System& system) {
    int highest = 0;
    const auto note = [&](const Node& node) {
        if (node.kind == Node::Kind::Entry && node.sequence == system.main && node.entry != latestEntry)
            highest = std::max(highest, node.entry.value_or(0));
    };
    for (const StartingValue& start : system.starts) {
        std::ranges::for_each(start.targets, note);
        if (start.value)
            forEachNode(*start.value, note);
    }
    // Beside a main sequence without an index, the other vectors show whether a pass sets entry k or k + 1.
    int offset = system.sequences[system.main].offset;
    for (const Sequence& sequence : system.sequences)
        if (!system.sequences[system.main].indexed && sequence.vector)
            offset = std::max(offset, sequence.offset);
    return highest + 1 - offset;
}

/// With m_0 = 0 and m_t = β m_{t−1} + ∇f(x_t), a first pass at t = 0 would throw its gradient away. The index
/// then starts at 1, unless an entry of the main sequence fixes it.
void keepFirstGradient(System& system, bool fixed, Texts& doubts) {
    const auto takesGradient = [](const Node& node) { return node.calls(Gradient); };
    const auto usesGradient = [&](const Node& node) {
        return takesGradient(node) || (node.kind == Node::Kind::Entry && node.sequence != system.main &&
                                       takesGradient(system.sequences[node.sequence].value));
    };
    const auto isMain = [&system](const Node& node) {
        return node.kind == Node::Kind::Entry && node.sequence == system.main;
    };
    // Whether the sequence reads an older entry of itself and of nothing else, as AdaGrad's sum does. A step
    // size from the last two gradients does not: its given entry is meant to replace the first one.
    const auto addsUpGradients = [&](std::size_t index) {
        const Sequence& sequence = system.sequences[index];
        const auto isOld = [&](const Node& node) {
            return node.kind == Node::Kind::Entry && node.offset < sequence.offset;
        };
        return anyNode(sequence.value,
                       [&](const Node& node) { return isOld(node) && node.sequence == index; }) &&
               !anyNode(sequence.value,
                        [&](const Node& node) { return isOld(node) && node.sequence != index; });
    };
    std::string idle;
    for (const StartingValue& start : system.starts) {
        fixed = fixed || std::ranges::any_of(start.targets, isMain) ||
                (start.value && anyNode(*start.value, isMain));
        for (const Node& target : start.targets)
            if (const Sequence& sequence = system.sequences[target.sequence];
                !isMain(target) && start.value &&
                (start.value->text == "0" ||
                 (!system.isVector(*start.value) && addsUpGradients(target.sequence))) &&
                target.entry == system.first + sequence.offset && anyNode(sequence.value, usesGradient))
                idle = system.spelling(target.sequence, system.first + sequence.offset);
    }
    if (idle.empty())
        return;
    if (fixed)
        doubts.push_back(idle + " is given, so the first gradient does not enter it. If it should, start " +
                         system.letter + " one later.");
    else
        ++system.first;
}

/// Whether the expression is 0 at this index whatever the parameters are, as k and 1 − β^k are at 0.
bool vanishesAt(const Node& node, int index) {
    if (node.kind != Node::Kind::Call)
        return node.kind == Node::Kind::Counter && index + node.offset.value_or(0) == 0;
    const Node& left = node.operands.front();
    const Node& right = node.operands.back();
    if (node.calls(Subtract))
        return left.text == "1" && right.calls(Power) && vanishesAt(right.operands.back(), index);
    return (node.calls(Multiply, Power, Sqrt) && vanishesAt(left, index)) ||
           (node.calls(Multiply) && vanishesAt(right, index));
}

/// Where no starting value fixes the index, it starts at 1 if 0 cannot be meant.
void avoidDivisionByZero(System& system, Texts& doubts) {
    const auto dividesByZero = [&system](const Sequence& sequence) {
        return anyNode(sequence.value, [&system](const Node& node) {
            return node.calls(Divide) && vanishesAt(node.operands.back(), system.first);
        });
    };
    if (!system.starts.empty() || std::ranges::none_of(system.sequences, dividesByZero))
        return;
    doubts.push_back("The equations divide by 0 at " + system.letter + " = " + std::to_string(system.first) +
                     ", so " + system.letter + " starts one later.");
    ++system.first;
}

void fileStartingValue(const StartingValue& start, System& system, Texts& doubts) {
    const auto isMain = [&system](const Node& node) { return node.sequence == system.main; };
    const auto give = [&system](const Node& target, const Node& value) {
        if (!system.sequences[target.sequence].given.emplace(target.entry.value_or(0), value).second &&
            value.kind != Node::Kind::Start)
            throw target.place.error("this starting value is given twice");
    };
    if (!start.value)
        return;
    const Node& value = *start.value;
    const bool readsVector = anyNode(value, [&system](const Node& node) {
        return node.kind == Node::Kind::Entry && system.isVector(node);
    });
    if (std::ranges::none_of(start.targets, isMain) || (readsVector && value.kind != Node::Kind::Entry)) {
        for (const Node& target : start.targets)
            give(target, value);
        return;
    }
    // The objective has the start point, so x_0 = y_0 can only mean that y starts there too.
    for (const Node& target : start.targets)
        if (readsVector || isMain(target))
            give(target, {Node::Kind::Start});
    if (readsVector)
        give(value, {Node::Kind::Start});
    else if (value.kind != Node::Kind::Name)
        doubts.push_back("The run starts at the objective's start point, and not at " +
                         typeset(value, system.letter) + ".");
}

} // namespace

bool System::isVector(const Node& node) const {
    if (node.kind == Node::Kind::Entry)
        return sequences[node.sequence].vector;
    if (node.kind != Node::Kind::Call || node.calls(Dot, Norm, Value, LineMinimum))
        return node.kind == Node::Kind::Start || node.kind == Node::Kind::Default;
    if (node.calls(Local, Repeat))
        return isVector(node.operands.front());
    return node.calls(Gradient, ProxF) ||
           std::ranges::any_of(node.operands, [this](const Node& operand) { return isVector(operand); });
}

std::string System::spelling(std::size_t sequence, int entry) const {
    const Sequence& named = sequences[sequence];
    return spelt({.kind = Node::Kind::Name,
                  .text = named.name,
                  .entry = named.indexed && !letter.empty() ? std::optional(entry) : std::nullopt},
                 letter);
}

void completeSystem(System& system, std::optional<int> first, const Notation& notation, Texts& doubts) {
    findVectors(system);
    system.main = mainSequenceOf(system);
    first = first ? first : firstIndexByRanges(system);
    system.first = first.value_or(firstIndexOf(system));
    keepFirstGradient(system, first.has_value(), doubts);
    if (!first)
        avoidDivisionByZero(system, doubts);
    const auto placeLatest = [&system](Node& node) {
        if (node.kind == Node::Kind::Entry && node.entry == latestEntry)
            node.entry = system.first + system.sequences[node.sequence].offset - 1;
    };
    system.forEachTree([&](Node& tree) { forEachNode(tree, placeLatest); });
    for (StartingValue& start : system.starts) {
        std::ranges::for_each(start.targets, placeLatest);
        if (start.value)
            forEachNode(*start.value, placeLatest);
        fileStartingValue(start, system, doubts);
    }
    system.forEachTree(
        [&](Node& tree) { forEachNode(tree, [&](Node& node) { settle(node, system, doubts); }); });
    checkForLostSigns(system, notation, doubts);
    system.forEachTree([&](Node& tree) {
        forEachNode(tree, [&](Node& node) {
            if (node.calls(Prox) && node.operands.size() == 1)
                addMissingStep(node, system);
        });
    });
}

} // namespace stepscope::equations
