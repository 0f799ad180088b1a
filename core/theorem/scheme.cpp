#include "core/theorem/scheme.h"

#include "core/method/rule/closed_forms.h"

#include <algorithm>
#include <map>

namespace stepscope::theorem {
namespace {

using Weights = PassOf<Weight>::Combination;
using rules::Instruction;

Weights unitWeights(std::size_t width, std::size_t place, const Weight& weight = 1.0) {
    Weights weights(width);
    weights[place] = weight;
    return weights;
}

void addWeights(Weights& sum, const Weight& factor, const Weights& weights) {
    for (std::size_t j = 0; j < sum.size(); ++j)
        sum[j] += factor * weights[j];
}

std::optional<CallKind> callKindOf(const Instruction& instruction) {
    if (instruction.kind == Instruction::Kind::Question && instruction.operation == Operation::ProxF)
        return CallKind::Implicit;
    if (instruction.kind == Instruction::Kind::Prox)
        return CallKind::Prox;
    return instruction.kind == Instruction::Kind::Gradient ? std::optional(CallKind::Gradient) : std::nullopt;
}

/// The form in which a method without a prox of its own runs under a term. Wherever it uses a gradient g, it
/// uses g + s, where s is a subgradient of r at the next gradient's point. Those points are what is measured.
Scheme inProximalForm(Scheme scheme) {
    const PassOf<Weight> plain = scheme.pass;
    const auto widened = [&plain](const Weights& weights) {
        Weights wide;
        for (std::size_t j = 0; j < weights.size(); ++j)
            wide.insert(wide.end(), j < plain.inputs ? 1 : 2, weights[j]);
        return wide;
    };
    Weights ahead(plain.points.front().size());
    for (std::size_t i = 0; i < plain.inputs; ++i)
        addWeights(ahead, rules::weightAtIndex(plain.points.front()[i], Weight::index() + 1.0),
                   plain.next[i]);
    PassOf<Weight>& pass = scheme.pass = {plain.inputs};
    for (std::size_t call = 0; call < plain.points.size(); ++call) {
        pass.kinds.insert(pass.kinds.end(), {CallKind::Gradient, CallKind::Prox});
        pass.measured.push_back(pass.points.emplace_back(widened(plain.points[call])));
        pass.points.push_back(widened(call + 1 < plain.points.size() ? plain.points[call + 1] : ahead));
    }
    std::ranges::transform(plain.next, std::back_inserter(pass.next), widened);
    scheme.output.clear();
    return scheme;
}

Capability<Scheme> forSetting(Scheme scheme, const SchemeSetting& setting) {
    scheme.term = setting.term;
    const auto has = [&scheme](CallKind kind) { return std::ranges::count(scheme.pass.kinds, kind) > 0; };
    if (setting.term && has(CallKind::Implicit))
        return Lack{"its implicit step has no form for a term"};
    return setting.term && !has(CallKind::Prox) ? inProximalForm(std::move(scheme)) : scheme;
}

/// Runs a rule's instructions with weights in place of its vectors.
class RuleOnWeights {
public:
    RuleOnWeights(const rules::BoundRule& rule, const SchemeSetting& setting)
        : program_(rule.program), numbers_(rule, 1),
          // If a only multiplies gradients, then dividing f by L and multiplying a by L changes no point.
          gradientUnit_(program_.isProportional() ? 1 : setting.smoothness) {
        const Weight scale = numbers_[rules::given::a] = Weight(setting.reach) / gradientUnit_;
        numbers_[rules::given::h] = numbers_[rules::given::firstH] =
            scale * stepFormula(rule.schedule, 0.0).value_or(notANumber);
        // Two vectors that begin alike and are always given the same value are one.
        for (const rules::Carried& vector : program_.vectors) {
            const auto twin = std::ranges::find_if(distinct_, [&vector](const rules::Carried* other) {
                return other->first == vector.first && other->next == vector.next;
            });
            places_.push_back(static_cast<std::size_t>(twin - distinct_.begin()));
            if (twin == distinct_.end())
                distinct_.push_back(&vector);
        }
        width_ = distinct_.size() + static_cast<std::size_t>(std::ranges::count_if(
                                        program_.pass, [](const auto& step) { return !!callKindOf(step); }));
    }

    Capability<Scheme> scheme() {
        vectors_[rules::given::start] = unitWeights(width_, 0);
        if (!execute(program_.before) || !pass_.kinds.empty())
            return Lack{"its starting values are not multiples of the start point"};
        const auto carried = closedForms();
        if (!carried)
            return carried.lack();
        Scheme made;
        for (const rules::Carried* const vector : distinct_) {
            // The compiler's own vectors have names that are no letters.
            made.names.push_back(vector->name == "prox" || vector->name == "last solution" ? "x_out"
                                                                                           : vector->name);
            made.start.push_back(vectors_.at(vector->first).front());
        }
        for (std::size_t i = 0; i < carried->size(); ++i)
            numbers_[program_.numbers[i].now] = (*carried)[i];
        for (std::size_t i = 0; i < places_.size(); ++i)
            vectors_[program_.vectors[i].now] = unitWeights(width_, places_[i]);
        if (!execute(program_.pass))
            return Lack{"the rule is not linear"};
        pass_.inputs = distinct_.size();
        for (const rules::Carried* const vector : distinct_)
            pass_.next.push_back(vectors_.at(vector->next));
        if (program_.output) {
            made.output = made.names[places_[*program_.output]];
            std::ranges::fill(pass_.measured, unitWeights(width_, places_[*program_.output]));
        }
        made.pass = std::move(pass_);
        return made;
    }

private:
    Capability<std::vector<Weight>> closedForms() {
        numbers_.setPass(Weight::index());
        std::vector<rules::NumberRecurrence> recurrences;
        for (const rules::Carried& number : program_.numbers)
            recurrences.push_back({number.name, numbers_[number.first], {}});
        for (std::size_t i = 0; i < recurrences.size(); ++i)
            numbers_[program_.numbers[i].now] = Weight::carried(i);
        numbers_.executeAll(program_.pass);
        for (std::size_t i = 0; i < recurrences.size(); ++i)
            recurrences[i].next = numbers_[program_.numbers[i].next];
        return rules::closedFormsOf(recurrences);
    }

    Weights resultOfCall(const Instruction& instruction, CallKind kind) {
        const Weights slope = unitWeights(width_, distinct_.size() + pass_.kinds.size(), gradientUnit_);
        pass_.kinds.push_back(kind);
        Weights& point = pass_.points.emplace_back(vectors_.at(instruction.inputs[0]));
        if (kind == CallKind::Gradient)
            pass_.measured.push_back(point);
        else
            addWeights(point, -numbers_[instruction.inputs[1]], slope);
        return kind == CallKind::Gradient ? slope : point;
    }

    /// See `Instruction::Kind::Combine`.
    Weights combination(const Instruction& sum) {
        Weights result(width_);
        for (std::size_t term = 0; 2 * term < sum.inputs.size(); ++term) {
            Weights part = vectors_.at(sum.inputs[(2 * term) + 1]);
            if (term > 0 && term <= sum.index)
                std::ranges::transform(part, vectors_.at(sum.inputs[1]), part.begin(), std::minus());
            addWeights(result, numbers_[sum.inputs[2 * term]], part);
        }
        return result;
    }

    /// Returns false at an instruction that is not linear.
    bool execute(const std::vector<Instruction>& instructions) {
        for (const Instruction& step : instructions) {
            Weights result(width_);
            if (step.onNumbers())
                numbers_.execute(step);
            else if (const auto kind = callKindOf(step);
                     kind && pass_.kinds.size() + distinct_.size() < width_)
                result = resultOfCall(step, *kind);
            else if (step.kind == Instruction::Kind::Combine)
                result = combination(step);
            else if (step.kind == Instruction::Kind::Pick)
                std::ranges::transform(vectors_.at(step.inputs[0]), vectors_.at(step.inputs[1]),
                                       result.begin(), [&](const Weight& yes, const Weight& no) {
                                           return chosen(numbers_[step.inputs[2]], yes, no);
                                       });
            else if (step.kind != Instruction::Kind::Fill || !program_.isZero(step.inputs[0]))
                return false;
            vectors_[step.result] = std::move(result);
        }
        return true;
    }

    const rules::Program& program_;
    rules::Numbers<Weight> numbers_;
    Weight gradientUnit_;
    std::vector<const rules::Carried*> distinct_;
    std::vector<std::size_t> places_; ///< Of each of the program's vectors, among the distinct ones.
    std::size_t width_ = 0;
    std::map<rules::Register, Weights> vectors_;
    PassOf<Weight> pass_;
};

} // namespace

Capability<Scheme> schemeOfRule(const rules::BoundRule& rule, const SchemeSetting& setting) {
    if (rule.program.has(Instruction::Kind::Loop))
        return Lack{"the rule is not linear"};
    if (rule.program.reads(rules::given::h) && !stepFormula(rule.schedule, Weight::index()))
        return Lack{"no formula gives its steps"};
    const auto scheme = RuleOnWeights(rule, setting).scheme();
    return scheme ? forSetting(*scheme, setting) : scheme;
}

// The vectors are the last k points, newest first, and then the gradients at the older ones. As in a run, the
// row is a change from the newest point, and in the first pass all those gradients are the first one.
Capability<Scheme> schemeOfRows(const Method& method, const SchemeSetting& setting) {
    const auto row = rowFormulas(method);
    if (!row)
        return Lack{"no formula gives its steps"};
    const std::size_t steps = row->steps;
    std::size_t remembered = steps - 1;
    while (remembered > 0 && row->beta[steps - 1 - remembered].is(0))
        --remembered;
    Scheme scheme{.pass = {steps + remembered, {CallKind::Gradient}}};
    PassOf<Weight>& pass = scheme.pass;
    const std::size_t width = pass.inputs + (method.implicit() ? 2 : 1);
    const Weight step = setting.reach * row->step;
    const Weight first = applyOperation(Operation::Less, Weight::index(), 0.5);
    Weights point = unitWeights(width, 0);
    pass.points = pass.measured = {point};
    std::vector<Weights> gradients{unitWeights(width, pass.inputs)};
    for (std::size_t age = 1; age <= remembered; ++age) {
        gradients.push_back(unitWeights(width, pass.inputs, chosen(first, 1.0, 0.0)));
        gradients.back()[steps + age - 1] = chosen(first, 0.0, 1.0);
    }
    Weight share = 0.0;
    for (std::size_t age = 0; age < steps; ++age) {
        const std::size_t j = steps - 1 - age;
        scheme.names.push_back(age == 0 ? "x" : "x_" + std::to_string(age));
        scheme.start.emplace_back(1.0);
        share = share - row->alpha[j];
        point[age] = age == 0 ? Weight(1.0) : -row->alpha[j];
        point[0] += age == 0 ? Weight() : row->alpha[j];
        if (age <= remembered)
            addWeights(point, -(step * row->beta[j]), gradients[age]);
    }
    // A run forgives constant α that miss the sum −1 only by their rounding.
    if (!share.node().value || constantShare(method.row(0)) != 1)
        point[0] += share - 1.0;
    if (method.implicit()) {
        point.back() = -(step * row->beta[steps]);
        pass.kinds.push_back(CallKind::Implicit);
        pass.points.push_back(point);
    }
    pass.next = {point};
    for (std::size_t age = 1; age < steps; ++age)
        pass.next.push_back(unitWeights(width, age - 1));
    for (std::size_t age = 1; age <= remembered; ++age) {
        scheme.names.push_back("d_" + std::to_string(age));
        scheme.start.emplace_back();
        pass.next.push_back(gradients[age - 1]);
    }
    return forSetting(std::move(scheme), setting);
}

Capability<Scheme> withRestart(Scheme scheme, std::size_t iterations) {
    const PassOf<Weight>& pass = scheme.pass;
    if (iterations % pass.measured.size() != 0)
        return Lack{"it restarts in the middle of a pass"};
    // Only a rule that calls prox restarts from its output. Any other restarts from its gradient's point.
    const auto slopes = std::span(pass.measured.front()).subspan(pass.inputs);
    if ((!scheme.output.empty() && !scheme.term) ||
        !std::ranges::all_of(slopes, [](const Weight& weight) { return weight.is(0); }))
        return Lack{"it restarts from another point than the one that is measured"};
    scheme.restart = iterations / pass.measured.size();
    return scheme;
}

} // namespace stepscope::theorem
