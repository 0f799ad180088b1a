// Turns the statements of a rule into a `Program`. The compiler goes through them in order, and keeps the
// register of each name's current value. A name that has a value before the pass and is set in it is
// "carried" from one pass to the next. Likewise, a name that a loop sets gets one register that each round
// overwrites.
#include "core/method/rule/questions.h"
#include "core/method/rule/slips.h"
#include "core/method/rule/variables.h"

#include <algorithm>
#include <utility>

namespace stepscope::rules {
namespace {

class Compiler {
public:
    Compiler(const Rule& rule, const Compilation& how, std::optional<Questions::Calls> leading)
        : rule_(rule), how_(how), before_(rule.before), pass_(rule.pass), emitter_(program_),
          questions_(emitter_, std::move(leading)), vectors_(vectorsOf(rule)) {}

    Program compile() && {
        values_ = {{"x", given::start}};
        compileAll(before_);
        carryVariables();
        const std::optional<std::size_t> solved = carrySolution();
        emitter_.beginPass();
        inPass_ = true;
        if (solved && how_.solves == Solves::Made)
            questions_.gradient(program_.vectors[*solved].now, false, {});
        compileAll(pass_);
        if (auto leading = questions_.leadingCalls())
            return Compiler(rule_, how_, std::move(leading)).compile();
        if (!questions_.hasGradient())
            throw InputError("rule", passHas(Operation::Gradient)
                                         ? "must take a gradient outside of its loops. The rule itself is "
                                           "repeated, so leave out a loop round all of it"
                                         : "must take a gradient, as in x = x - a*grad(x)");
        for (Carried& number : program_.numbers)
            number.next = values_.at(number.name);
        for (Carried& vector : program_.vectors)
            vector.next = values_.contains(vector.name)
                              ? emitter_.vectorOf(emitter_.operandOf(values_.at(vector.name)))
                              : lastSolve_.value_or(vector.now);
        if (lastProx_ && !program_.output) {
            program_.output = program_.vectors.size();
            program_.vectors.push_back({"prox", emitter_.newRegister(true, true), given::start, *lastProx_});
        }
        if (values_.contains(how_.watched) && !vectors_.contains(how_.watched))
            program_.watched = values_.at(how_.watched);
        program_.finish();
        program_.missingStart = rule_.missingStart;
        return std::move(program_);
    }

private:
    [[nodiscard]] bool passHas(Operation operation) const {
        return std::ranges::any_of(pass_,
                                   [operation](const Statement& line) { return line.value.has(operation); });
    }

    /// A rule such as x = prox_f(x, a) calls no grad. It is measured at its last solution, which is carried
    /// for that.
    std::optional<std::size_t> carrySolution() {
        if (how_.solves == Solves::AsGradients)
            program_.vectors.push_back({std::string(keptGradient), emitter_.newRegister(true, true),
                                        emitter_.vectorOf({emitter_.constant({})})});
        else if (passHas(Operation::ProxF) && !passHas(Operation::Gradient))
            program_.vectors.push_back({"last solution", emitter_.newRegister(true, true), given::start});
        else
            return std::nullopt;
        return program_.vectors.size() - 1;
    }

    void compileAll(std::span<const Statement> statements) {
        while (!statements.empty()) {
            const bool loops = statements.front().kind == Statement::Kind::While;
            const auto taken = loops ? loopAt(statements) : statements.first(1);
            if (loops)
                compileLoop(taken);
            else
                assign(taken.front());
            statements = statements.subspan(taken.size());
        }
    }

    void compileLoop(std::span<const Statement> loop) {
        const NameSet targets = targetsOf(loop);
        // What is the same in every round is asked for once. So grad(x) in a search from x is still the
        // iteration's.
        for (const Statement& statement : loop)
            valueOf(statement, callsWithout(statement.value, targets));
        std::map<std::string, Register> variables;
        for (const std::string& name : targets)
            if (const auto first = values_.contains(name) ? values_.at(name) : givenValue(name))
                values_[name] = variables[name] = emitter_.loopVariable(
                    vectors_.contains(name) ? emitter_.vectorOf(emitter_.operandOf(*first)) : *first);
        const Statement& head = loop.front();
        const std::array before{lastProx_, lastSolve_};
        ++loopDepth_;
        emitter_.setLine(inPass_ ? head.place.line : 0);
        emitter_.emit({Instruction::Kind::Loop}, false);
        emitter_.emit(
            {.kind = Instruction::Kind::Test, .inputs = {argument(valueOf(head), false, head.place)}}, false);
        compileAll(loop.subspan(1, loop.size() - 2));
        // All variables change at once, so each new value is put aside before any is stored.
        std::array after = before;
        std::vector<std::pair<Register, Register>> stores;
        for (const auto& [name, variable] : variables) {
            const Register last = values_.at(name);
            after = {last == lastProx_ ? variable : after[0], last == lastSolve_ ? variable : after[1]};
            stores.emplace_back(variable,
                                emitter_.loopVariable(program_.isVector[variable]
                                                          ? emitter_.vectorOf(emitter_.operandOf(last))
                                                          : last));
        }
        for (const auto& [variable, value] : stores)
            emitter_.store(variable, value);
        emitter_.emit({Instruction::Kind::EndLoop}, false);
        --loopDepth_;
        std::tie(lastProx_, lastSolve_) = std::tuple(after[0], after[1]);
        for (const std::string& name : targets) {
            values_.erase(name);
            onlyInLoop_.insert(name);
        }
        values_.merge(variables);
    }

    [[nodiscard]] bool isSetInPass(const std::string& name) const {
        return std::ranges::count(pass_, name, &Statement::target) > 0;
    }

    /// What a name stands for before the rule sets it. The user's own come first.
    std::optional<Register> givenValue(const std::string& name) {
        if (const auto found = rule_.parameters.find(name); found != rule_.parameters.end())
            return emitter_.constant(numberNode(found->second));
        if (vectors_.contains(name))
            return std::nullopt;
        if (name == "n")
            return inPass_ ? given::n : emitter_.constant({});
        if (name == "e" && !isSetInPass(name))
            return emitter_.constant(Formula("e").bound({}).nodes().back());
        const std::map<std::string, Register> sources{{"h", inPass_ ? given::h : given::firstH},
                                                      {"a", given::a},
                                                      {"N", given::iterations},
                                                      {"L", given::smoothness},
                                                      {"m", given::convexity},
                                                      {"f_star", given::minimum}};
        const auto found = sources.find(name);
        return found == sources.end() ? std::nullopt : std::optional(found->second);
    }

    void carryVariables() {
        for (const Statement& statement : pass_)
            if (const auto value = statement.target == "h" || statement.target.empty()
                                       ? std::nullopt
                                       : givenValue(statement.target))
                values_.emplace(statement.target, *value);
        const std::string& output = rule_.output;
        if (!output.empty() && !vectors_.contains(output))
            throw InputError("output", "must name one of the rule's vectors: " +
                                           listed(Texts(vectors_.begin(), vectors_.end()), "or"));
        const bool outputIsSet = values_.contains(output);
        if (!output.empty())
            values_.emplace(output, given::start);
        for (auto& [name, value] : values_) {
            const bool vector = program_.isVector[value] ||
                                (vectors_.contains(name) && (isSetInPass(name) || name == output));
            if (!vector && !isSetInPass(name))
                continue;
            if (name == output)
                program_.output = program_.vectors.size();
            const Register first = vector ? emitter_.vectorOf(emitter_.operandOf(value)) : value;
            value = emitter_.newRegister(vector, true);
            (vector ? program_.vectors : program_.numbers).push_back({name, value, first});
        }
        // Before the first pass, the output is measured at the start point. The rule may not read that value
        // unless it has set it.
        if (!outputIsSet)
            values_.erase(output);
    }

    Operand read(const std::string& name, Place place) {
        if (const auto found = values_.find(name); found != values_.end())
            return emitter_.operandOf(found->second);
        if (const auto value = givenValue(name))
            return {*value};
        if (rule_.lists.contains(name))
            throw place.error(inQuotes(name) + " is a list; pick an entry, as in " + name + "[n]");
        if (onlyInLoop_.contains(name))
            throw place.error(
                inQuotes(name) +
                " is set only in a loop, which may have no round at all; set it before the loop too");
        if (isSetInPass(name) || std::ranges::count(before_, name, &Statement::target) > 0)
            throw place.error(
                inQuotes(name) + " is read before it is set; give it a first value in \"before\", such as " +
                name +
                (vectors_.contains(name) ? " = x for a point or " + name + " = 0 for a velocity" : " = 1"));
        if (needsArgument(name))
            throw place.error(name + " needs its argument in brackets, as in " + name +
                              (name == "dot" ? "(x, x)" : "(x)"));
        const std::string hint = likelyMeaning(name, namesKnownTo(rule_));
        throw place.error(
            "unknown name " + inQuotes(name) +
            (hint.empty() ? R"(; set it in "before", or give its value in "parameters")" : hint));
    }

    Operand gradient(Register point, Place place) {
        if (!inPass_)
            throw place.error(
                "a gradient can be taken only in the rule itself; start an older gradient at 0");
        return emitter_.operandOf(how_.solves == Solves::AsGradients
                                      ? program_.vectors.back().now
                                      : questions_.gradient(point, loopDepth_ > 0, place));
    }

    Operand solve(const Operand& point, const Operand& step, Place place) {
        if (!point.isVector() || step.isVector())
            throw place.error("prox_f takes a vector and then a number, as in prox_f(x, a)");
        const Register from = emitter_.registerOf(point);
        if (how_.solves == Solves::Made || !inPass_) {
            const Register result = questions_.ask(Operation::ProxF, {from, step.number});
            lastSolve_ = inPass_ ? result : lastSolve_;
            return emitter_.operandOf(result);
        }
        lastSolve_ = questions_.gradient(from, false, place);
        program_.implicitStep = step.number;
        return emitter_.apply(Operation::Subtract, emitter_.operandOf(from),
                              emitter_.apply(Operation::Multiply, step, emitter_.operandOf(*lastSolve_)));
    }

    Operand prox(const Operand& point, const Operand& step, Place place) {
        if (!point.isVector() || step.isVector())
            throw place.error("prox takes a vector and then a number, as in prox(x - a*grad(x), a)");
        if (how_.prox == ProxCalls::Skipped)
            return point;
        const Register result = emitter_.emit(
            {.kind = Instruction::Kind::Prox, .inputs = {emitter_.registerOf(point), step.number}}, true);
        if (inPass_)
            lastProx_ = result;
        return emitter_.operandOf(result);
    }

    /// (v > 0) − (v < 0).
    Operand sign(const Operand& argument) {
        const Operand value = emitter_.operandOf(emitter_.registerOf(argument));
        const Operand zero{emitter_.constant({})};
        const Operand above = emitter_.apply(Operation::Greater, value, zero);
        return emitter_.apply(Operation::Subtract, above, emitter_.apply(Operation::Less, value, zero));
    }

    Register argument(const Operand& operand, bool vector, Place place) {
        if (operand.isVector() != vector)
            throw place.error(
                vector ? "a vector belongs here, but this is a number"
                       : "a number belongs here, but this is a vector; dot(u, v) and norm(u) give numbers");
        return emitter_.registerOf(operand);
    }

    Operand dot(Register first, Register second) {
        return {emitter_.emit({.kind = Instruction::Kind::Dot, .inputs = {first, second}}, false)};
    }

    Operand lookup(const std::string& name, Register entry, Place place) {
        const auto list = rule_.lists.find(name);
        if (list == rule_.lists.end())
            throw place.error(
                inQuotes(name) +
                (vectors_.contains(name)
                     ? " is a vector, and takes no index; keep an older value under another name"
                     : " is not a list; give its entries in \"lists\""));
        if (list->second.empty())
            throw InputError(std::string(listPrefix) + name, "must list at least one number");
        program_.lists.push_back(list->second);
        return {emitter_.emit(
            {.kind = Instruction::Kind::Lookup, .inputs = {entry}, .index = program_.lists.size() - 1},
            false)};
    }

    Operand operandOf(const Statement& statement, const FormulaNode& node, const Operand& left,
                      const Operand& right, const Operand& condition) {
        const Place place =
            statement.placeOf(static_cast<std::size_t>(&node - statement.value.nodes().data()));
        const auto first = [&](bool vector) { return argument(left, vector, statement.placeOf(node.left)); };
        switch (node.operation) {
        case Operation::Number:
            return {emitter_.constant(node)};
        case Operation::Pi: {
            const Operand none{emitter_.constant({})};
            return emitter_.apply(node.operation, none, none);
        }
        case Operation::Variable:
            return read(statement.value.nameOf(node), place);
        case Operation::If:
            return emitter_.choose(condition, left, right);
        case Operation::Gradient:
            return gradient(first(true), place);
        case Operation::Value:
            return {questions_.value(node, first(true), !inPass_ || loopDepth_ > 0)};
        case Operation::ProxF:
            return solve(left, right, place);
        case Operation::Dot:
        case Operation::Hessian:
        case Operation::HessianSolve:
        case Operation::LineMinimum: {
            const Register vector = first(true);
            const Register other = argument(right, true, statement.placeOf(node.right));
            return node.operation == Operation::Dot
                       ? dot(vector, other)
                       : emitter_.operandOf(questions_.ask(node.operation, {vector, other}));
        }
        case Operation::Norm: {
            const Register vector = first(true);
            const Operand square = dot(vector, vector);
            return emitter_.apply(Operation::Sqrt, square, square);
        }
        case Operation::Theta:
            return {emitter_.emit({.kind = Instruction::Kind::Theta, .inputs = {first(false)}}, false)};
        case Operation::Lookup:
            return lookup(statement.value.nameOf(node), first(false), place);
        case Operation::Sign:
            return sign(left);
        case Operation::Prox:
            return prox(left, right, place);
        default:
            return emitter_.apply(node.operation, left, right);
        }
    }

    /// With `wanted`, only the nodes that it marks are compiled.
    Operand valueOf(const Statement& statement, const std::vector<bool>& wanted = {}) {
        emitter_.setLine(inPass_ ? statement.place.line : 0);
        std::size_t index = 0;
        return fold<Operand>(statement.value, [&](const FormulaNode& node, const auto&... operands) {
            return wanted.empty() || wanted[index++] ? operandOf(statement, node, operands...) : Operand();
        });
    }

    void assign(const Statement& statement) {
        if (statement.target == "n" || statement.target == "pi")
            throw statement.place.error(inQuotes(statement.target) +
                                        " is given and cannot be set; choose another name");
        values_[statement.target] = emitter_.registerOf(valueOf(statement));
    }

    const Rule& rule_;
    const Compilation& how_;
    const std::vector<Statement>& before_;
    const std::vector<Statement>& pass_;
    Program program_;
    Emitter emitter_;
    Questions questions_;
    NameSet vectors_;
    NameSet onlyInLoop_; ///< Set in a loop that has ended.
    std::map<std::string, Register> values_;
    bool inPass_ = false;
    int loopDepth_ = 0;
    std::optional<Register> lastProx_;
    std::optional<Register> lastSolve_;
};

} // namespace

Program compile(const Rule& rule, const Compilation& how) {
    return Compiler(rule, how, std::nullopt).compile();
}

} // namespace stepscope::rules
