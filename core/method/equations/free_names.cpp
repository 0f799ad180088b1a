// A "free" name is one that no equation sets, such as η and β in
// v_{k+1} = βv_k − η∇f(x_k), x_{k+1} = x_k + v_{k+1}. Unless the equations use a or h, one free name should
// become the step a. A name can be the step if setting it to 0 keeps every gradient from moving x. Here that
// holds for η, but not for β. The other free names are constants such as L, or need a value from the user.
#include "core/method/equations/free_names.h"

#include "core/method/equations/usual_letters.h"

#include <algorithm>

namespace stepscope::equations {
namespace {

/// Where several names could be the step, the earliest of these is proposed.
constexpr std::array usualSteps{"lr", "eta", "alpha", "s", "gamma", "tau", "epsilon", "t"};

/// Finds whether setting one name to 0 keeps every gradient from moving the main sequence.
class StepTest {
public:
    StepTest(const System& system, std::string name)
        : name_(std::move(name)), zero_(system.sequences.size()), moved_(zero_) {
        for (const bool findsZeros : {true, false}) {
            std::vector<bool>& flags = findsZeros ? zero_ : moved_;
            for (std::vector<bool> earlier; earlier != flags;) {
                earlier = flags;
                for (std::size_t i = 0; i < flags.size(); ++i)
                    flags[i] = findsZeros ? isZero(system.sequences[i].value)
                                          : !zero_[i] && isMoved(system.sequences[i].value);
            }
        }
    }

    [[nodiscard]] bool stops(std::size_t sequence) const { return !moved_[sequence]; }

private:
    [[nodiscard]] bool isZero(const Node& node) const {
        if (node.kind != Node::Kind::Call)
            return node.kind == Node::Kind::Entry ? zero_[node.sequence]
                                                  : node.kind == Node::Kind::Name && node.text == name_;
        const auto zero = [this](const Node& operand) { return isZero(operand); };
        if (node.calls(Multiply))
            return std::ranges::any_of(node.operands, zero);
        if (node.calls(Divide, Local, Repeat) ||
            (node.calls(Power) && node.operands.back().kind == Node::Kind::Number))
            return isZero(node.operands.front());
        return node.calls(Add, Subtract, Negate, Sqrt) && std::ranges::all_of(node.operands, zero);
    }

    /// A number that depends on a gradient, such as an adaptive momentum, moves nothing by itself.
    [[nodiscard]] bool isMoved(const Node& node) const {
        if (node.kind != Node::Kind::Call)
            return node.kind == Node::Kind::Entry && moved_[node.sequence];
        if (node.calls(ProxF) && !isZero(node.operands.back()))
            return true;
        if (node.calls(Dot, Norm, Value, LineMinimum) || (node.calls(Multiply, Divide) && isZero(node)))
            return false;
        return node.calls(Gradient) ||
               std::ranges::any_of(node.operands, [this](const Node& operand) { return isMoved(operand); });
    }

    std::string name_;
    std::vector<bool> zero_;
    std::vector<bool> moved_;
};

class FreeNames {
public:
    FreeNames(System& system, const Notation& notation, Translation& result)
        : system_(system), notation_(notation), result_(result) {}

    void resolve() {
        readUsualLetters(system_, notation_, result_.termUse, result_.facts, result_.doubts);
        mIsMomentum_ = weighsVectorAlone(system_, "m");
        forEachName([this](const Node& name) {
            if (std::ranges::count(free_, name.text, &Node::text) == 0)
                free_.push_back(name);
        });
        chooseStep();
        for (const Node& name : free_)
            note(name);
        forEachName([this](Node& name) { replace(name); });
    }

private:
    template <class Visit>
    void forEachName(const Visit& visit) {
        system_.forEachTree([&](Node& tree) {
            forEachNode(tree, [&](Node& node) {
                if (node.kind == Node::Kind::Name)
                    visit(node);
            });
        });
    }

    [[nodiscard]] std::string shown(const Node& name) const { return spelt(name, system_.letter); }
    [[nodiscard]] std::string declared(const Node& name) const {
        const auto found = notation_.declared.find(canonicalName(name.text));
        return found == notation_.declared.end() ? "" : found->second;
    }
    /// What the rule language calls this name, if it has a meaning there, as L has. Otherwise empty.
    [[nodiscard]] std::string given(const Node& name) const {
        if (isAmong(lowered(name.text), "f_star f_min f_opt"))
            return "f_star";
        const bool known = isAmong(name.text, "a h L") || (!name.offset && isAmong(name.text, "N e pi")) ||
                           (!name.offset && name.text == "m" && !mIsMomentum_) ||
                           (name.text == "n" && system_.letter.empty());
        return known ? name.text : "";
    }
    [[nodiscard]] bool isUnknown(const Node& name) const {
        return declared(name).empty() && given(name).empty();
    }

    /// A parameter called a hides the step a. The schedule's step h still has its value.
    [[nodiscard]] std::string nameOfStep(const Node& name) const {
        return name.offset || notation_.declared.contains("a") ? "h" : "a";
    }

    void chooseStep() {
        std::vector<Node> scaling;
        std::ranges::copy_if(free_, std::back_inserter(scaling), [this](const Node& name) {
            return StepTest(system_, name.text).stops(system_.main);
        });
        const auto own = std::ranges::find_if(
            free_, [this](const Node& name) { return declared(name).empty() && isAmong(name.text, "a h"); });
        if (own != free_.end()) {
            if (std::ranges::count(scaling, own->text, &Node::text) == 0)
                result_.doubts.push_back(
                    own->text + " is read as the step, although it does not scale every gradient. If it "
                                "is another number, rename it or give it a value in \"parameters\".");
            result_.facts.push_back(
                shown(*own) + (own->text == "a" && !own->offset
                                   ? " is the step."
                                   : " is the schedule's step, which is a if the schedule is constant."));
            return;
        }
        const auto rank = [this](const Node& name) {
            return std::pair(!isUnknown(name), std::ranges::find(usualSteps, name.text) - usualSteps.begin());
        };
        std::ranges::sort(scaling, {}, rank);
        if (scaling.empty() || !isUnknown(scaling.front())) {
            result_.facts.push_back("The step a is not used, because " +
                                    (scaling.empty() ? "no name without a value scales every gradient."
                                                     : shown(scaling.front()) + " has a value of its own."));
            return;
        }
        step_ = scaling.front().text;
        if (notation_.declared.contains(nameOfStep(scaling.front())))
            throw scaling.front().place.error(shown(scaling.front()) + " is the step, but the parameter " +
                                              nameOfStep(scaling.front()) +
                                              " hides it; rename that parameter");
        result_.facts.push_back(shown(scaling.front()) +
                                (scaling.front().offset
                                     ? " is the schedule's step h, which is a if the schedule is constant."
                                     : " is the step a."));
        if (scaling.size() < 2)
            return;
        const std::string both =
            shown(scaling[0]) + " and " + shown(scaling[1]) + " both scale every gradient";
        result_.facts.push_back(both + ". The step is the one that has no value in the parameters.");
        if (isUnknown(scaling[1]))
            result_.missingValue = scaling[1].place.error(
                both + ", so either could be the step a; give the other one a value in \"parameters\"");
    }

    void note(const Node& name) {
        const std::string spelling = declared(name);
        if (spelling.empty() && given(name) == "m")
            result_.facts.emplace_back("m is the objective's least curvature.");
        if (name.text == step_ || (spelling.empty() && !given(name).empty()) ||
            result_.rule.lists.contains(spelling))
            return;
        if (name.text == "n")
            throw name.place.error("the index is " + system_.letter + ", so n has no meaning here; write " +
                                   system_.letter + ", or N for the number of iterations");
        if (system_.letter.empty() && spelling.empty() && isAmong(name.text, "k t i"))
            throw name.place.error(name.text +
                                   " could count from 0 or from 1; add a first line such as \"for " +
                                   name.text + " = 1, 2, …\"");
        if (name.offset)
            result_.doubts.push_back(
                shown(name) + " has no equation, so it is the same number in every pass." +
                (notation_.raised.contains(name.text) ? " For a power, put brackets round its base." : ""));
        result_.names.push_back(spelling.empty() ? name.text : spelling);
        if (spelling.empty() && !result_.missingValue)
            result_.missingValue = name.place.error(
                (name.text == "m" ? "m is a momentum here, and not the objective's least curvature"
                                  : "unknown name " + inQuotes(name.text)) +
                "; set it in an equation, or give its value in \"parameters\"");
    }

    void replace(Node& name) const {
        const std::string spelling = declared(name);
        const std::optional<int> offset = name.offset;
        if (name.text == step_ || (spelling.empty() && name.text == "a"))
            name.text = nameOfStep(name);
        else if (!isUnknown(name))
            name.text = spelling.empty() ? given(name) : spelling;
        name.offset.reset();
        if (offset && result_.rule.lists.contains(spelling)) {
            name = callOf(Lookup, name.place, Node{Node::Kind::Counter, "", name.place, {}, offset});
            name.text = spelling;
        }
    }

    System& system_;
    const Notation& notation_;
    Translation& result_;
    std::vector<Node> free_; ///< Where each first appears.
    std::string step_;
    bool mIsMomentum_ = false;
};

} // namespace

void resolveFreeNames(System& system, const Notation& notation, Translation& result) {
    FreeNames(system, notation, result).resolve();
}

} // namespace stepscope::equations
