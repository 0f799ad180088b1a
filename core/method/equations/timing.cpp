// Finds the shift of each equation, so that none reads beyond a "head", the newest entry that a pass computes
// (see timing.h). Gradients are treated as sequences of their own meanwhile. So ∇f(x_{k−1}) is remembered
// from the pass before, and is not evaluated a second time.
#include "core/method/equations/timing.h"

#include <algorithm>
#include <utility>

namespace stepscope::equations {
namespace {

/// Stands for no limit, below and above.
constexpr int farAway = 10'000;
/// A shift beyond this can only come from equations that need each other.
constexpr int largestShift = 4 * farthestIndex;

using Role = Sequence::Role;

class Timer {
public:
    explicit Timer(System& system) : system_(system), sequences_(system.sequences) {}

    std::vector<Timing> run() && {
        rememberGradients();
        findFirstSteps();
        timings_.resize(sequences_.size());
        findClosed();
        moveAhead();
        findRanges();
        holdBack();
        forgetUnneededMemory();
        return std::move(timings_);
    }

private:
    [[nodiscard]] int head(std::size_t sequence) const {
        return sequences_[sequence].offset + timings_[sequence].shift;
    }
    [[nodiscard]] std::size_t pointOf(std::size_t sequence) const {
        return sequences_[sequence].value.operands.front().sequence;
    }
    [[nodiscard]] bool isWritten(std::size_t sequence) const {
        return sequences_[sequence].role == Role::Written;
    }

    /// Turns ∇f(x_{k−1}) into an entry of the sequence of gradients at x.
    void rememberGradients() {
        std::map<std::pair<std::size_t, Operation>, std::size_t> places;
        std::vector<Sequence> added;
        system_.forEachTree([&](Node& tree) {
            forEachNode(tree, [&](Node& call) {
                if (!(call.calls(Gradient, Value)) || call.operands.front().kind != Node::Kind::Entry)
                    return;
                Node entry = call.operands.front();
                const auto [place, isNew] = places.emplace(std::pair(entry.sequence, call.operation),
                                                           sequences_.size() + added.size());
                if (isNew) {
                    call.operands.front().offset = 0;
                    call.operands.front().entry.reset();
                    const bool gradient = call.calls(Gradient);
                    added.push_back({gradient ? "g" : "value", call, 0, true, call.place, gradient,
                                     gradient ? Role::Gradient : Role::Value});
                }
                entry.sequence = place->second;
                call = std::move(entry);
            });
        });
        std::ranges::move(added, std::back_inserter(sequences_));
    }

    /// Whether an entry can be known only once a gradient has been taken.
    bool needsGradient(std::size_t index, int entry, const std::vector<int>& defined) {
        const Sequence& sequence = sequences_[index];
        if (!isWritten(index) || sequence.firstSteps.contains(entry))
            return true;
        if (entry < defined[index])
            return false;
        // An entry that needs itself is reported later.
        const auto [known, isNew] = needsGradient_.emplace(std::pair(index, entry), true);
        if (isNew && entry < largestShift)
            known->second = anyNode(sequence.value, [&](const Node& node) {
                return node.calls(Gradient, ProxF) ||
                       (node.kind == Node::Kind::Entry && node.offset &&
                        needsGradient(node.sequence, entry - sequence.offset + *node.offset, defined));
            });
        return known->second;
    }

    /// The first entry after the starting values. Vectors that are not given have a default.
    [[nodiscard]] int definedFrom(const Sequence& sequence, int shift) const {
        int given = -farAway;
        for (const auto* const trees : {&sequence.given, &sequence.firstSteps})
            given = trees->empty() ? given : std::max(given, trees->rbegin()->first + 1);
        if (sequence.from)
            given = std::max(given, *sequence.from + sequence.offset);
        const int written = system_.first + sequence.offset;
        if (sequence.vector)
            return std::max(given, written + shift);
        return given > -farAway ? given : written;
    }

    void findFirstSteps() {
        std::vector<int> defined;
        for (const Sequence& sequence : sequences_)
            defined.push_back(definedFrom(sequence, 0));
        for (bool changed = true; std::exchange(changed, false);) {
            needsGradient_.clear();
            for (Sequence& sequence : sequences_) {
                const auto needsOne = [&](const Node& node) {
                    return node.calls(Gradient) || (node.kind == Node::Kind::Entry && node.entry &&
                                                    needsGradient(node.sequence, *node.entry, defined));
                };
                const auto found = std::ranges::find_if(
                    sequence.given, [&](const auto& given) { return anyNode(given.second, needsOne); });
                if (found == sequence.given.end())
                    continue;
                auto step = sequence.given.extract(found);
                forEachNode(step.mapped(), [&](Node& node) {
                    if (node.kind == Node::Kind::Entry && node.entry)
                        node.offset = std::exchange(node.entry, std::nullopt).value_or(0) - step.key() +
                                      sequence.offset;
                });
                sequence.firstSteps.insert(std::move(step));
                changed = true;
            }
        }
    }

    void findClosed() {
        for (bool changed = true; std::exchange(changed, false);) {
            for (std::size_t i = 0; i < sequences_.size(); ++i) {
                const Sequence& sequence = sequences_[i];
                const auto varies = [this](const Node& node) {
                    return node.calls(Gradient, Value, ProxF) ||
                           (node.kind == Node::Kind::Entry && node.offset && !timings_[node.sequence].closed);
                };
                if (!timings_[i].closed && sequence.given.empty() && sequence.firstSteps.empty() &&
                    sequence.from.value_or(system_.first) <= system_.first &&
                    !anyNode(sequence.value, varies))
                    changed = timings_[i].closed = true;
            }
        }
    }

    /// Changes shifts until no equation reads beyond a head. `mend` gets the reader, what it reads, and the
    /// excess.
    template <class Mend>
    void removeExcess(const Mend& mend) {
        for (bool changed = true; std::exchange(changed, false);) {
            const auto require = [&](std::size_t reader, std::size_t read, int offset) {
                const int excess = offset + timings_[reader].shift - head(read);
                if (timings_[read].closed || excess <= 0)
                    return;
                const std::size_t moved = mend(reader, read, excess);
                if (std::abs(timings_[moved].shift) > largestShift)
                    throw implicitError(sequences_[isWritten(moved) ? moved : pointOf(moved)]);
                changed = true;
            };
            for (std::size_t i = 0; i < sequences_.size(); ++i) {
                forEachRead(sequences_[i], [&](std::size_t read, int offset) { require(i, read, offset); });
                // f and its gradient come together.
                for (std::size_t j = 0; !isWritten(i) && j < sequences_.size(); ++j)
                    if (!isWritten(j) && pointOf(i) == pointOf(j))
                        require(i, j, 0);
            }
        }
    }

    void moveAhead() {
        for (std::size_t i = 0; i < sequences_.size(); ++i)
            timings_[i].shift = isWritten(i) ? timings_[i].shift : -largestShift;
        removeExcess([this](std::size_t /*reader*/, std::size_t read, int excess) {
            timings_[read].shift += excess;
            return read;
        });
    }

    void findRanges() {
        for (std::size_t i = 0; i < sequences_.size(); ++i) {
            timings_[i].defined = isWritten(i) && !timings_[i].closed
                                      ? definedFrom(sequences_[i], timings_[i].shift)
                                      : -farAway;
            timings_[i].needed = farAway;
        }
        for (std::size_t i = 0; i < sequences_.size(); ++i) {
            const auto noteReads = [&](const Node& tree, int entry) {
                forEachNode(tree, [&](const Node& node) {
                    if (node.kind == Node::Kind::Entry && node.offset)
                        timings_[node.sequence].needed = std::min(
                            timings_[node.sequence].needed, entry - sequences_[i].offset + *node.offset);
                });
            };
            if (isWritten(i))
                noteReads(sequences_[i].value, timings_[i].defined);
            for (const auto& [entry, tree] : sequences_[i].firstSteps)
                noteReads(tree, entry);
        }
    }

    void holdBack() {
        std::vector<int> defined;
        std::ranges::transform(timings_, std::back_inserter(defined), &Timing::defined);
        needsGradient_.clear();
        for (std::size_t i = 0; i < sequences_.size(); ++i) {
            if (!sequences_[i].firstSteps.empty())
                timings_[i].shift -=
                    std::max(system_.first + head(i) - sequences_[i].firstSteps.begin()->first, 0);
            // An older gradient is known in the first pass only if the newest is also taken at the start.
            while (!isWritten(i) && system_.first + head(i) > timings_[i].needed &&
                   needsGradient(pointOf(i), system_.first + head(i), defined))
                --timings_[i].shift;
        }
        removeExcess([this](std::size_t reader, std::size_t /*read*/, int excess) {
            timings_[reader].shift -= excess;
            return reader;
        });
        // A gradient is taken no earlier than it is needed.
        moveAhead();
    }

    /// Where only the newest gradient at a sequence is read, the call goes back in its place.
    void forgetUnneededMemory() {
        std::set<std::size_t> remembered;
        for (std::size_t i = 0; i < sequences_.size(); ++i)
            forEachRead(sequences_[i], [&](std::size_t read, int offset) {
                if (!isWritten(read) && offset + timings_[i].shift < head(read))
                    remembered.insert(read);
            });
        system_.forEachTree([&](Node& tree) {
            forEachNode(tree, [&](Node& node) {
                if (node.kind != Node::Kind::Entry || isWritten(node.sequence))
                    return;
                if (!node.offset)
                    throw node.place.error(
                        "a gradient or value at a fixed entry can be used only in a starting value");
                if (remembered.contains(node.sequence))
                    return;
                Node call = sequences_[node.sequence].value;
                call.operands.front().offset = node.offset;
                node = std::move(call);
            });
        });
        for (std::size_t i = 0; i < sequences_.size(); ++i) {
            if (!isWritten(i) && !remembered.contains(i)) {
                sequences_[i] = {};
                timings_[i].closed = true;
            }
        }
    }

    System& system_;
    std::vector<Sequence>& sequences_;
    std::vector<Timing> timings_;
    std::map<std::pair<std::size_t, int>, bool> needsGradient_;
};

} // namespace

std::vector<Timing> timeSystem(System& system) {
    return Timer(system).run();
}

InputError implicitError(const Sequence& sequence) {
    return sequence.place.error(spelt({Node::Kind::Name, sequence.name}, "") +
                                " needs its own new value. That can be solved only in one equation of the "
                                "form x_{k+1} = … − t ∇f(x_{k+1})");
}

} // namespace stepscope::equations
