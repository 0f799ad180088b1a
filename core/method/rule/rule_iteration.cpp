// Runs a compiled rule. The rule cannot call the objective itself, because several runs share each
// evaluation. So the program stops at every grad(…), offers that point as `pending`, and goes on in
// `advance`. The instructions from one gradient to the next are a "stage", and count as one iteration.
//
// Under a term r, a rule that calls prox is run as it is written. Any other linear rule is run in its
// proximal form (see `ProximalForm`), for which each vector's weight on the newest gradient is tracked.
#include "core/method/rule/rule_iteration.h"

#include "core/base/memory.h"
#include "core/kernels/kernels.h"
#include "core/method/calculus.h"
#include "core/method/capabilities.h"
#include "core/method/rule/componentwise.h"
#include "core/method/rule/undefined_values.h"

#include <algorithm>
#include <utility>

namespace stepscope::rules {
namespace {

/// A step of the form: to = from + momentum·(from − the point that was recorded last), between slots.
struct Leap {
    std::size_t from = 0;
    std::size_t to = 0;
    double momentum = 0;
};

/// Vectors live in slots. Each result takes a free one, so an assignment such as x = x_new copies nothing.
class RuleIteration final : public Iteration {
public:
    RuleIteration(std::shared_ptr<const BoundRule> rule, double scale, double gain, const Method& method,
                  const IterationSetup& setup)
        : rule_(std::move(rule)), program_(rule_->program), method_(method), gain_(gain),
          restart_(setup.restart, restartPeriodOf(method)), numbers_(*rule_, scale), undefined_(program_),
          dimension_(setup.start.size()), stride_(alignedLength(dimension_)), taken_(vectorsHeldBy(program_)),
          storage_(taken_.size() * stride_), slots_(program_.isVector.size()),
          handed_(program_.vectors.size()), prox_(setup.prox), calculus_(setup.calculus),
          callsProx_(program_.has(Instruction::Kind::Prox)),
          readsValue_(program_.has(Instruction::Kind::Value)),
          gradientWeights_(prox_ && !callsProx_ ? taken_.size() : 0) {
        const auto& rows = capabilitiesOf(method).rows;
        shareOfStep_ = rows && rows->clockRows > 0 ? 1 : 1 / static_cast<double>(program_.stages());
        std::size_t mostInputs = 0;
        for (const auto* const list : {&program_.before, &program_.pass})
            for (const Instruction& instruction : *list)
                mostInputs = std::max(mostInputs, instruction.inputs.size());
        terms_.resize(mostInputs);
        std::ranges::copy(setup.start, slot(point_).begin());
        begin();
    }

    [[nodiscard]] Evaluation pending() override {
        return {vector(gradientCall().inputs[0]), vector(gradientCall().result)};
    }

    [[nodiscard]] std::optional<Evaluation> output() override {
        if (!hasOutput())
            return std::nullopt;
        return Evaluation{vector(program_.vectors[*program_.output].now), slot(taken_.size() - 1)};
    }

    [[nodiscard]] bool restartsAtOutput() const override { return callsProx_ && hasOutput(); }
    void judgeBy(const Evaluation& measured) override { measured_ = measured; }

    Evaluation accept(const Evaluation& evaluated) override {
        // A gradient's register holds no number, so the value at its point is kept there.
        numbers_[gradientCall().result] = evaluated.value;
        const Evaluation& judged = measured_ ? *measured_ : evaluated;
        restarts_ = restart_.isDue(n_, judged.value, judged.gradient, judged.point,
                                   slot(restartsAtOutput() ? recorded_ : point_));
        if (restarts_)
            n_ = 0;
        return evaluated;
    }

    [[nodiscard]] std::optional<double> extrapolation() const override {
        if (!restartsAtOutput() || readsValue_)
            return std::nullopt;
        const std::size_t next = slots_[gradientCall().inputs[0]];
        const std::size_t output = slots_[program_.vectors[*program_.output].now];
        if (next == output)
            return 0;
        return leap_ && leap_->to == next && leap_->from == output ? std::optional(leap_->momentum)
                                                                   : std::nullopt;
    }

    void advance() override {
        leap_.reset();
        point_ = slots_[gradientCall().inputs[0]];
        gradient_ = slots_[gradientCall().result];
        recorded_ = program_.output && hasOutput() ? slots_[program_.vectors[*program_.output].now] : point_;
        if (restarts_ && !restart())
            return;
        if (gain_ != 1)
            kernels::combine(slot(gradient_), gain_, slot(gradient_).data(), {}, {});
        if (!gradientWeights_.empty()) {
            std::ranges::fill(gradientWeights_, 0);
            gradientWeights_[gradient_] = gain_;
        }
        execute(program_.after(stage_));
        time_ += method_.scale() * shareOfStep_ *
                 std::get<0>(method_.schedule().step)(static_cast<double>(n_ + method_.steps() - 1));
        ++n_;
        if (++stage_ < program_.stages()) {
            freshVector(gradientCall().result);
        } else {
            ++pass_;
            watched_ = program_.watched ? numbers_[*program_.watched] : notANumber;
            beginPass(&Carried::next);
        }
        if (!gradientWeights_.empty())
            workInProx();
    }

    [[nodiscard]] std::span<const double> previousPoint() override { return slot(recorded_); }
    [[nodiscard]] std::size_t n() const override { return n_; }
    [[nodiscard]] double time() const override { return time_; }
    [[nodiscard]] std::string whyUndefined() const override {
        const std::string cause = undefined_.causeOf(gradientCall().inputs[0]);
        return cause.empty() && hasOutput() ? undefined_.causeOf(program_.vectors[*program_.output].now)
                                            : cause;
    }

    [[nodiscard]] std::optional<double> watched() const override {
        return program_.watched ? std::optional(watched_) : std::nullopt;
    }

private:
    [[nodiscard]] const Instruction& gradientCall() const {
        return program_.pass[program_.gradients[stage_]];
    }
    /// In the proximal form only the gradients' points are feasible, so they are what is measured.
    [[nodiscard]] bool hasOutput() const { return program_.output && gradientWeights_.empty(); }
    /// A condition without a value does not hold. So a rule can fall back where a solve has failed.
    [[nodiscard]] bool holds(Register condition) const { return std::abs(numbers_[condition]) > 0; }
    std::span<double> slot(std::size_t index) { return {&storage_[index * stride_], dimension_}; }
    std::span<double> vector(Register source) { return slot(slots_[source]); }
    Components componentsOf(Register source) {
        return program_.isVector[source] ? Components{vector(source).data(), 1}
                                         : Components{&numbers_[source], 0};
    }

    void freeSlots() {
        std::ranges::fill(taken_, 0);
        taken_[point_] = taken_[gradient_] = taken_[recorded_] = 1;
        nextFree_ = 0;
    }

    std::span<double> freshVector(Register result) {
        while (taken_[nextFree_] != 0)
            ++nextFree_;
        if (!gradientWeights_.empty())
            gradientWeights_[nextFree_] = 0;
        if (leap_ && (leap_->to == nextFree_ || leap_->from == nextFree_))
            leap_.reset();
        slots_[result] = nextFree_++;
        return vector(result);
    }

    /// Returns whether the gradient that the new first pass asks for is at hand, as it is for nearly every
    /// rule.
    bool restart() {
        if (restartsAtOutput()) {
            point_ = recorded_;
            std::ranges::copy(slot(taken_.size() - 1), slot(gradient_).begin());
        }
        const double value = numbers_[gradientCall().result];
        begin();
        if (!std::ranges::equal(vector(gradientCall().inputs[0]), slot(point_)) ||
            (callsProx_ && readsValue_))
            return false;
        slots_[gradientCall().result] = gradient_;
        numbers_[gradientCall().result] = value;
        return true;
    }

    /// Moves the next point to its prox, and adds the subgradient there wherever the newest gradient went.
    void workInProx() {
        const std::size_t next = slots_[gradientCall().inputs[0]];
        const ProximalForm form(prox_, slot(next), -gradientWeights_[next], slot(taken_.size() - 1));
        for (std::size_t index = 0; index < taken_.size(); ++index)
            if (index != next && gradientWeights_[index] != 0 && (taken_[index] != 0 || index < nextFree_))
                form.addSubgradient(slot(index), gradientWeights_[index]);
    }

    /// Starts the rule from the latest point, at the start of the run or after a restart.
    void begin() {
        freeSlots();
        slots_[given::start] = point_;
        pass_ = 0;
        execute(program_.before);
        beginPass(&Carried::first);
    }

    /// Hands the carried variables to a new pass, and runs that pass up to its first gradient.
    void beginPass(Register Carried::* source) {
        numbers_.hand(source);
        undefined_.hand(source);
        numbers_.setPass(static_cast<double>(pass_));
        stage_ = 0;
        freeSlots();
        for (std::size_t i = 0; i < handed_.size(); ++i)
            taken_[handed_[i] = slots_[program_.vectors[i].*source]] = 1;
        for (std::size_t i = 0; i < handed_.size(); ++i)
            slots_[program_.vectors[i].now] = handed_[i];
        execute(std::span(program_.pass).first(program_.gradients.front()));
        freshVector(gradientCall().result);
    }

    void combine(const Instruction& sum) {
        const std::size_t count = (sum.inputs.size() / 2) - 1;
        for (std::size_t i = 0; i < count; ++i)
            terms_[i] = {numbers_[sum.inputs[(2 * i) + 2]], vector(sum.inputs[(2 * i) + 3]).data()};
        kernels::combine(freshVector(sum.result), numbers_[sum.inputs[0]], vector(sum.inputs[1]).data(),
                         std::span(terms_).first(sum.index),
                         std::span(terms_).subspan(sum.index, count - sum.index));
        if (callsProx_ && count == 1 && sum.index == 1 && numbers_[sum.inputs[0]] == 1 &&
            slots_[sum.inputs[3]] == recorded_)
            leap_ = {slots_[sum.inputs[1]], slots_[sum.result], -terms_[0].weight};
        if (gradientWeights_.empty())
            return;
        const double base = gradientWeights_[slots_[sum.inputs[1]]];
        double& weight = gradientWeights_[slots_[sum.result]];
        weight = numbers_[sum.inputs[0]] * base;
        for (std::size_t i = 0; i < count; ++i)
            weight += terms_[i].weight *
                      (gradientWeights_[slots_[sum.inputs[(2 * i) + 3]]] - (i < sum.index ? base : 0));
    }

    /// Returns false if an operation gave a result that is not finite.
    bool componentwise(const Instruction& instruction) {
        const Components left = componentsOf(instruction.inputs[0]);
        const Components right = componentsOf(instruction.inputs[1]);
        const std::span<double> out = freshVector(instruction.result);
        if (instruction.operation != Operation::If)
            return applyToEach(instruction.operation, out, left, right);
        const Components condition = componentsOf(instruction.inputs[2]);
        for (std::size_t i = 0; i < out.size(); ++i)
            out[i] = condition[i] != 0 ? left[i] : right[i];
        return true;
    }

    void traceUndefined(const Instruction& instruction) {
        undefined_.clear(instruction.result);
        const Components result = componentsOf(instruction.result);
        for (std::size_t i = 0; i < (result.stride == 0 ? 1 : dimension_) && !instruction.inputs.empty(); ++i)
            if (!std::isfinite(result[i]) &&
                undefined_.note(instruction, componentsOf(instruction.inputs.front())[i],
                                componentsOf(instruction.inputs.back())[i], pass_))
                return;
    }

    void copy(const Instruction& instruction) {
        const Register source = instruction.inputs[0];
        if (!program_.isVector[source])
            numbers_[instruction.result] = numbers_[source];
        else if (instruction.kind == Instruction::Kind::Store)
            std::ranges::copy(vector(source), vector(instruction.result).begin());
        else
            std::ranges::copy(vector(source), freshVector(instruction.result).begin());
    }

    void repeat(std::span<const Instruction> loop) {
        const std::size_t firstFree = nextFree_;
        for (std::size_t round = 0; calculus_->failure().empty(); ++round, nextFree_ = firstFree) {
            calculus_->task().throwIfCancelled();
            if (!execute(loop.subspan(1)))
                return;
            if (round == mostRounds)
                calculus_->fail("the loop " +
                                (loop.front().line > 0 ? "on line " + std::to_string(loop.front().line)
                                                       : "in its starting values") +
                                " did not end within " + countText(mostRounds, "round"));
        }
    }

    /// Returns false if the answer is not finite.
    bool ask(const Instruction& question) {
        const std::span<const double> point = vector(question.inputs.front());
        const Register other = question.inputs.back();
        if (!program_.isVector[question.result])
            return std::isfinite(numbers_[question.result] =
                                     question.operation == Operation::Value
                                         ? calculus_->value(point)
                                         : calculus_->lineMinimum(point, vector(other)));
        const std::span<double> answer = freshVector(question.result);
        if (Evaluation at{point, answer}; question.operation == Operation::Gradient) {
            calculus_->evaluate(at);
        } else if (question.operation == Operation::Hessian) {
            calculus_->hessianAt(point)(vector(other), answer);
        } else if (question.operation == Operation::HessianSolve) {
            calculus_->solveHessian(point, vector(other), answer);
        } else {
            std::ranges::copy(point, answer.begin());
            calculus_->implicitStep(answer, gain_ * numbers_[other]);
        }
        return std::isfinite(answer.front());
    }

    /// Returns false if a `Test` has ended the loop that the instructions are.
    bool execute(std::span<const Instruction> instructions) {
        for (std::size_t i = 0; i < instructions.size(); ++i) {
            const Instruction& instruction = instructions[i];
            const std::vector<Register>& inputs = instruction.inputs;
            bool finite = true;
            switch (instruction.kind) {
            case Instruction::Kind::Combine:
                combine(instruction);
                break;
            case Instruction::Kind::Componentwise:
                finite = componentwise(instruction);
                break;
            case Instruction::Kind::Dot:
                numbers_[instruction.result] = kernels::dot(vector(inputs[0]), vector(inputs[1]));
                break;
            case Instruction::Kind::Fill:
                std::ranges::fill(freshVector(instruction.result), numbers_[inputs[0]]);
                break;
            case Instruction::Kind::Pick:
                slots_[instruction.result] = slots_[inputs[holds(inputs[2]) ? 0 : 1]];
                break;
            case Instruction::Kind::Value:
                numbers_[instruction.result] = numbers_[inputs[0]];
                break;
            case Instruction::Kind::Prox:
                std::ranges::copy(vector(inputs[0]), freshVector(instruction.result).begin());
                prox_(vector(instruction.result), gain_ * numbers_[inputs[1]]);
                break;
            case Instruction::Kind::Copy:
            case Instruction::Kind::Store:
                copy(instruction);
                break;
            case Instruction::Kind::Loop:
                repeat(instructions.subspan(i, instruction.index));
                i += instruction.index;
                break;
            case Instruction::Kind::Test:
                if (!holds(inputs[0]))
                    return false;
                break;
            case Instruction::Kind::Question:
                finite = ask(instruction);
                break;
            default:
                numbers_.execute(instruction);
                finite = std::isfinite(numbers_[instruction.result]);
            }
            if (!finite || undefined_.any()) [[unlikely]]
                traceUndefined(instruction);
        }
        return true;
    }

    std::shared_ptr<const BoundRule> rule_;
    const Program& program_;
    const Method& method_;
    double gain_;
    RestartTest restart_;
    Numbers<double> numbers_;
    UndefinedValues undefined_;
    std::size_t dimension_;
    std::size_t stride_;
    std::vector<char> taken_; ///< The last slot is for the output's gradient.
    Buffer<double> storage_;
    std::vector<std::size_t> slots_;
    std::vector<std::size_t> handed_;
    Prox prox_;
    Calculus* calculus_;
    bool callsProx_;
    bool readsValue_;
    std::optional<Leap> leap_; ///< The latest of this iteration.
    /// In the proximal form, the weight of the newest gradient in each slot. Otherwise empty.
    Vector gradientWeights_;
    std::optional<Evaluation> measured_;
    double shareOfStep_ = 1; ///< The share of the step h that one iteration adds to the time.
    std::vector<kernels::Term> terms_;
    std::size_t nextFree_ = 0;
    // The slots of the iteration before.
    std::size_t point_ = 0;
    std::size_t gradient_ = 0;
    std::size_t recorded_ = 0;
    std::size_t n_ = 0;
    std::size_t pass_ = 0;
    std::size_t stage_ = 0;
    double time_ = 0;
    double watched_ = notANumber;
    bool restarts_ = false;
};

} // namespace

std::size_t vectorsHeldBy(const Program& program) {
    const auto results = [&program](const std::vector<Instruction>& instructions) {
        return static_cast<std::size_t>(
            std::ranges::count_if(instructions, [&program](const Instruction& instruction) {
                return program.isVector[instruction.result];
            }));
    };
    return std::max(results(program.before), results(program.pass) + program.vectors.size()) + 4;
}

std::unique_ptr<Iteration> startRule(std::shared_ptr<const BoundRule> rule, double scale, double gain,
                                     const Method& method, const IterationSetup& setup) {
    return std::make_unique<RuleIteration>(std::move(rule), scale, gain, method, setup);
}

} // namespace stepscope::rules
