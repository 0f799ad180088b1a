// Turns equations with indices into assignments to variables. For example,
// x_{k+1} = x_k − a∇f(x_k) + β(x_k − x_{k−1}) becomes
//
//     x_new = x - a*grad(x) + beta*(x - x_old);  x_old = x;  x = x_new
//
// The "head" of a sequence is the entry that a pass computes, here x_{k+1}. The "lag" of an entry is how far
// it is behind the head, here 1 for x_k and 2 for x_{k−1}. Each lag gets a variable, and the end of the pass
// moves the values along. A "closed" sequence, such as β_k = k/(k + 3), needs no older entries.
//
// `before` gives each variable the entry that it holds when the first pass begins, here x_0 and x_{−1}. That
// is the user's starting value if there is one, and otherwise a default. A starting value that needs a
// gradient, such as x_1 = x_0 − 0.01∇f(x_0), cannot be set before the loop. It is a "first step", and becomes
// if(n == 0, …, …) in the pass. timing.h says which entries the equations give and which they need.
#include "core/method/equations/draft.h"
#include "core/method/equations/searches.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

constexpr std::size_t mostAssignments = 500;

Node nameNode(std::string name) {
    return {Node::Kind::Name, std::move(name)};
}

Node numberAt(int value) {
    const Node size{Node::Kind::Number, std::to_string(std::abs(value))};
    return value < 0 ? callOf(Negate, {}, size) : size;
}

/// `then` in one pass, and `otherwise` in all others.
Node inPass(int pass, Node then, Node otherwise) {
    return callOf(If, {}, callOf(Equal, {}, nameNode("n"), numberAt(pass)), std::move(then),
                  std::move(otherwise));
}

class Drafter {
public:
    Drafter(const System& system, const std::vector<Timing>& timings, std::set<std::string> taken,
            std::optional<std::size_t> output)
        : system_(system), sequences_(system.sequences), timings_(timings), taken_(std::move(taken)),
          output_(output), lags_(timings.size()), variables_(timings.size()), states_(timings.size()) {}

    Draft write() && {
        countLags();
        for (std::size_t i = 0; i < sequences_.size(); ++i)
            if (!timings_[i].closed && sequences_[i].role == Sequence::Role::Written)
                putInOrder(i);
        for (std::size_t i = 0; i < sequences_.size(); ++i)
            if (!timings_[i].closed)
                putInOrder(i);
        nameVariables();
        for (const std::size_t i : order_)
            writeEquation(i);
        for (const std::size_t i : order_)
            for (std::size_t lag = lags_[i]; lag > 0; --lag)
                if (variables_[i][lag] != variables_[i][lag - 1])
                    add(draft_.pass,
                        {variables_[i][lag], nameNode(variables_[i][lag - 1]), sequences_[i].place});
        writeBeginnings();
        if (output_ && lags_[*output_] > 0)
            draft_.output = variables_[*output_][1];
        return std::move(draft_);
    }

private:
    enum class State { Waiting, Open, Placed };

    [[nodiscard]] int head(std::size_t sequence) const {
        return sequences_[sequence].offset + timings_[sequence].shift;
    }
    [[nodiscard]] int firstHead(std::size_t sequence) const { return system_.first + head(sequence); }
    [[nodiscard]] std::size_t lagOf(std::size_t reader, std::size_t read, int offset) const {
        return static_cast<std::size_t>(head(read) - offset - timings_[reader].shift);
    }
    /// Whether the first pass reads older gradients, which are then the same as its newest.
    [[nodiscard]] bool copiesNewest(std::size_t sequence) const {
        return sequences_[sequence].role != Sequence::Role::Written &&
               timings_[sequence].needed < firstHead(sequence);
    }

    static void add(std::vector<Assignment>& list, Assignment assignment) {
        if (list.size() == mostAssignments)
            throw assignment.place.error("the equations need too many assignments");
        list.push_back(std::move(assignment));
    }

    std::string freshName(const std::string& wish) {
        std::string name = wish;
        for (int number = 2; !taken_.insert(name).second; ++number)
            name = wish + std::to_string(number);
        return name;
    }

    void countLags() {
        for (std::size_t i = 0; i < sequences_.size(); ++i)
            forEachRead(sequences_[i], [&](std::size_t read, int offset) {
                if (!timings_[read].closed)
                    lags_[read] = std::max(lags_[read], lagOf(i, read, offset));
            });
        if (output_ && !timings_[*output_].closed)
            lags_[*output_] = std::max<std::size_t>(lags_[*output_], 1);
    }

    /// Appends the sequence to `order_`, after all those that it needs from the same pass. A cycle means that
    /// the method is implicit.
    void putInOrder(std::size_t index) {
        if (states_[index] == State::Open)
            throw implicitError(sequences_[index]);
        if (states_[index] == State::Placed)
            return;
        states_[index] = State::Open;
        forEachRead(sequences_[index], [&](std::size_t read, int offset) {
            if (!timings_[read].closed && (lagOf(index, read, offset) == 0 || copiesNewest(read)))
                putInOrder(read);
        });
        states_[index] = State::Placed;
        order_.push_back(index);
    }

    /// Whether the new entry can take the place of the old one, since nothing reads that afterwards.
    [[nodiscard]] bool updatesInPlace(std::size_t index) const {
        bool readLater = false;
        for (auto later = std::ranges::find(order_, index) + 1; later != order_.end(); ++later)
            forEachRead(sequences_[*later], [&](std::size_t read, int offset) {
                readLater = readLater || (read == index && lagOf(*later, read, offset) > 0);
            });
        return lags_[index] == 1 && !readLater && !copiesNewest(index);
    }

    void nameVariables() {
        if (sequences_[system_.main].name == "x")
            variables_[system_.main] = {"x"};
        // Of the assignments to one name, the last keeps it.
        for (std::size_t i = sequences_.size(); i-- > 0;)
            if (variables_[i].empty() && sequences_[i].role == Sequence::Role::Written && !timings_[i].closed)
                variables_[i] = {freshName(sequences_[i].name)};
        for (const std::size_t i : order_) {
            Texts& names = variables_[i];
            const std::string stem = names.empty() ? freshName(sequences_[i].name) : names.front();
            names = {lags_[i] == 0 || updatesInPlace(i) ? stem : freshName(stem + "_new"), stem};
            while (names.size() <= lags_[i])
                names.push_back(freshName(stem + "_old"));
        }
    }

    [[nodiscard]] bool isConstant(std::size_t index) {
        if (!constant_.contains(index))
            constant_[index] = !anyNode(sequences_[index].value, [this](const Node& node) {
                return node.kind == Node::Kind::Counter ||
                       (node.kind == Node::Kind::Name && isAmong(node.text, "n h")) ||
                       (node.kind == Node::Kind::Entry && node.offset && !isConstant(node.sequence));
            });
        return constant_.at(index);
    }

    /// Rewrites the tree of an equation in the variables of the pass. The equation is used at the index plus
    /// `shift`.
    Node inLoop(Node tree, int shift) {
        forEachNode(tree, [&](Node& node) {
            if (node.kind == Node::Kind::Counter)
                node.offset = node.offset.value_or(0) + system_.first + shift;
            if (node.kind != Node::Kind::Entry)
                return;
            const int offset = node.offset.value_or(0) + shift;
            if (node.entry)
                node = kept(node.sequence, *node.entry, node.place);
            else if (timings_[node.sequence].closed)
                node = closedEntry(node.sequence, offset);
            else
                node = nameNode(
                    variables_[node.sequence][static_cast<std::size_t>(head(node.sequence) - offset)]);
        });
        return tree;
    }

    Node closedEntry(std::size_t index, int offset) {
        const Sequence& sequence = sequences_[index];
        if (isConstant(index))
            return kept(index, 0, sequence.place);
        if (!closedEntries_.contains({index, offset})) {
            Node value = inLoop(sequence.value, offset - sequence.offset);
            add(draft_.pass, {closedEntries_[{index, offset}] = freshName(sequence.name), std::move(value),
                              sequence.place});
        }
        return nameNode(closedEntries_.at({index, offset}));
    }

    /// A starting value, in a variable that no pass changes.
    Node kept(std::size_t index, int entry, Place place) {
        const Sequence& sequence = sequences_[index];
        const bool constant = timings_[index].closed && isConstant(index);
        const std::pair key(index, constant ? 0 : entry);
        if (const auto [found, isNew] = kept_.emplace(key, ""); isNew) {
            Node value = startingValue(index, entry, place);
            found->second =
                freshName(constant ? sequence.name : sequence.name + std::to_string(std::abs(entry)));
            if (value.kind == Node::Kind::Default)
                draft_.defaults.push_back({index, entry, found->second});
            add(draft_.before, {found->second, std::move(value), sequence.place});
        } else if (found->second.empty()) {
            throw place.error("the starting value " + system_.spelling(index, entry) + " depends on itself");
        }
        return nameNode(kept_.at(key));
    }

    /// For `before`, where x is still the start point.
    Node startingValue(std::size_t index, int entry, Place place) {
        const Sequence& sequence = sequences_[index];
        if (sequence.given.contains(entry))
            return beforeLoop(sequence.given.at(entry), 0);
        const bool takesGradient =
            anyNode(sequence.value, [](const Node& node) { return node.calls(Gradient, Value, ProxF); });
        const bool follows = entry >= timings_[index].defined;
        if (follows && !takesGradient && std::abs(entry) < 8 * farthestIndex)
            return beforeLoop(sequence.value, entry - sequence.offset);
        if (!follows && sequence.vector && !sequence.firstSteps.contains(entry))
            return {.kind = Node::Kind::Default, .sequence = index};
        if (sequence.vector)
            throw place.error(system_.spelling(index, entry) +
                              " would need a gradient before the first pass; number the starting values so "
                              "that the first pass follows them directly");
        throw place.error("the numbers " + spelt(nameNode(sequence.name), "") +
                          " need a starting value; add a first line such as " +
                          system_.spelling(index, entry) + " = 1");
    }

    Node beforeLoop(Node tree, int index) {
        forEachNode(tree, [&](Node& node) {
            if (node.kind == Node::Kind::Counter)
                node = numberAt(index + node.offset.value_or(0));
            if (node.kind != Node::Kind::Entry)
                return;
            const int entry = node.entry.value_or(index + node.offset.value_or(0));
            const Sequence& read = sequences_[node.sequence];
            const bool isStart = node.sequence == system_.main && entry < timings_[node.sequence].defined &&
                                 read.given.empty() && read.firstSteps.empty();
            node = isStart ? Node{Node::Kind::Start} : kept(node.sequence, entry, node.place);
        });
        return tree;
    }

    /// What the sequence is in an early pass, whose entry its equation does not give yet.
    Node earlyEntry(std::size_t index, int entry) {
        const Sequence& sequence = sequences_[index];
        if (sequence.firstSteps.contains(entry))
            return inLoop(sequence.firstSteps.at(entry), timings_[index].shift);
        const auto isDefault = [&](int at) {
            return !sequence.firstSteps.contains(at) &&
                   (!sequence.given.contains(at) ||
                    (index == system_.main && sequence.given.at(at).kind == Node::Kind::Start));
        };
        if (sequence.vector && lags_[index] > 0 && isDefault(entry) && isDefault(entry - 1))
            return nameNode(variables_[index][1]);
        return !sequence.vector && entry < timings_[index].needed ? numberAt(0)
                                                                  : kept(index, entry, sequence.place);
    }

    void writeEquation(std::size_t index) {
        const Sequence& sequence = sequences_[index];
        Node value = inLoop(sequence.value, timings_[index].shift);
        for (int pass = timings_[index].defined - firstHead(index); pass-- > 0;)
            value = inPass(pass, earlyEntry(index, firstHead(index) + pass), std::move(value));
        const Texts& names = variables_[index];
        add(draft_.pass, {names.front(), std::move(value), sequence.place});
        for (std::size_t lag = 1; lag <= lags_[index] && copiesNewest(index); ++lag)
            add(draft_.pass,
                {names[lag], inPass(0, nameNode(names.front()), nameNode(names[lag])), sequence.place});
    }

    void writeBeginnings() {
        std::optional<Assignment> ofX;
        for (const std::size_t index : order_) {
            const Sequence& sequence = sequences_[index];
            for (std::size_t lag = 1; lag <= lags_[index]; ++lag) {
                const int entry = firstHead(index) - static_cast<int>(lag);
                const bool unread = sequence.role != Sequence::Role::Written ||
                                    (!sequence.vector && entry < timings_[index].needed);
                Assignment first{variables_[index][lag],
                                 unread ? numberAt(0) : startingValue(index, entry, sequence.place),
                                 sequence.place};
                if (first.value.kind == Node::Kind::Default)
                    draft_.defaults.push_back({index, entry, first.target});
                if (first.target == "x")
                    ofX = std::move(first);
                else
                    add(draft_.before, std::move(first));
            }
        }
        // Until here, x is the start point.
        if (ofX && ofX->value.kind != Node::Kind::Start && ofX->value.kind != Node::Kind::Default)
            add(draft_.before, std::move(*ofX));
    }

    const System& system_;
    const std::vector<Sequence>& sequences_;
    const std::vector<Timing>& timings_;
    std::set<std::string> taken_;
    std::optional<std::size_t> output_;
    std::vector<std::size_t> lags_; ///< How many older entries each sequence carries.
    std::vector<Texts> variables_;  ///< For the head, and then each older entry.
    std::vector<State> states_;
    std::vector<std::size_t> order_;
    std::map<std::size_t, bool> constant_;
    std::map<std::pair<std::size_t, int>, std::string> closedEntries_;
    std::map<std::pair<std::size_t, int>, std::string> kept_; ///< Empty while the value is being worked out.
    Draft draft_;
};

} // namespace

std::vector<rules::Statement> statementsFrom(const std::vector<Assignment>& assignments,
                                             const std::set<std::size_t>& points) {
    const auto nameOf = [&points](const Node& leaf) -> std::string {
        if (leaf.kind == Node::Kind::Start || leaf.kind == Node::Kind::Default)
            return leaf.kind == Node::Kind::Start || points.contains(leaf.sequence) ? "x" : "0";
        return leaf.kind == Node::Kind::Counter ? "n" : leaf.text;
    };
    std::vector<rules::Statement> statements;
    for (auto [target, value, place] : assignments) {
        unfoldSearches(value, nameOf, statements);
        statements.push_back({target, formulaOf(value, nameOf), place});
    }
    return statements;
}

Draft draftOf(const System& system, const std::vector<Timing>& timings, std::set<std::string> taken,
              std::optional<std::size_t> output) {
    return Drafter(system, timings, std::move(taken), output).write();
}

} // namespace stepscope::equations
