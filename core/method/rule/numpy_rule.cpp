// The statements are printed one by one. Before the first use of each gradient of the pass, the code yields
// that iteration's point. As in the compiler, a gradient at the same point is the same iteration.
#include "core/method/rule/numpy_rule.h"

#include "core/method/rule/numpy_formula.h"
#include "core/method/rule/program.h"

#include <algorithm>
#include <utility>

namespace stepscope::rules {
namespace {

NameSet definedIn(const Rule& rule) {
    NameSet names;
    for (const Statement* const statement : rule.statements())
        names.insert(statement->target);
    for (const auto& [name, value] : rule.parameters)
        names.insert(name);
    for (const auto& [name, values] : rule.lists)
        names.insert(name);
    return names;
}

bool passCalls(const Rule& rule, Operation operation) {
    return std::ranges::any_of(rule.pass,
                               [operation](const Statement& line) { return line.value.has(operation); });
}

std::string numpyList(const Vector& values) {
    Texts entries;
    std::ranges::transform(values, std::back_inserter(entries), numpyNumber);
    return "[" + joined(entries, ", ") + "]";
}

class NumpyWriter {
public:
    /// `uses` counts the calls of grad at each point. It comes from an earlier writer, since it is needed
    /// first.
    NumpyWriter(const Rule& rule, const NumpySetting& setting, std::map<std::size_t, int> uses)
        : rule_(rule), setting_(setting), vectors_(vectorsOf(rule)), printer_(vectors_, definedIn(rule)),
          earlierUses_(std::move(uses)), proximal_(setting.term && !passCalls(rule, Operation::Prox)),
          solvesOnly_(!passCalls(rule, Operation::Gradient)) {
        if (!rule.output.empty() && !proximal_)
            output_ = NumpyPrinter::nameFor(rule.output);
        else if (solvesOnly_ || (setting.term && !proximal_))
            output_ = "newest";
        writeConstants();
        writeStep(rule.before, "0");
        write(rule.before);
        if (output_ == "newest")
            lines_.insert(lines_.begin(), "newest = x");
        for (const std::string& name : vectors_)
            if (proximal_ && name != "x" && !targetsOf(rule.before).contains(name))
                add(printer_.assign(name, {"0"}));
        add("for n in itertools.count():");
        indent_ = "    ";
        inPass_ = true;
        for (const std::string& name : targetsOf(rule.pass))
            printer_.forget(name);
        writeStep(rule.pass, "n");
        passStart_ = lines_.size();
        if (solvesOnly_)
            yield("newest");
        write(rule.pass);
    }

    [[nodiscard]] const std::map<std::size_t, int>& uses() const { return uses_; }
    [[nodiscard]] std::size_t stages() const { return stages_; }
    [[nodiscard]] NumpyRule result() const { return {lines_, yieldsPairs(), proximal_}; }

private:
    [[nodiscard]] bool yieldsPairs() const {
        return setting_.yieldsPairs && !output_.empty() && !setting_.term;
    }
    [[nodiscard]] bool reads(const std::string& name) const {
        return std::ranges::any_of(rule_.statements(),
                                   [&name](const Statement* line) { return line->value.uses(name); });
    }
    void add(const std::string& line) { lines_.push_back(indent_ + line); }

    void writeConstants() {
        Names constants = rule_.parameters;
        constants.insert(setting_.given.begin(), setting_.given.end());
        for (const auto& [name, value] : constants)
            if (reads(name) || (name == "a" && reads("h")))
                add(NumpyPrinter::nameFor(name) + " = " + numpyNumber(value));
        if (reads("N") && !constants.contains("N"))
            add("N = iterations");
        for (const auto& [name, values] : rule_.lists)
            add(NumpyPrinter::nameFor(name) + " = " + numpyList(values));
        if (reads("h") && !setting_.schedule.values.empty())
            add("step_list = " + numpyList(setting_.schedule.values));
        if (std::ranges::any_of(rule_.before, [](const Statement& line) { return line.value.uses("n"); }))
            add("n = 0");
    }

    void writeStep(const std::vector<Statement>& statements, const std::string& pass) {
        // A rule may give the name h a meaning of its own.
        if (definedIn(rule_).contains("h") ||
            std::ranges::none_of(statements, [](const Statement& line) { return line.value.uses("h"); }))
            return;
        const Schedule& schedule = setting_.schedule;
        const std::string index =
            setting_.stepsAhead == 0 ? pass : "(" + pass + " + " + std::to_string(setting_.stepsAhead) + ")";
        std::map<std::string, std::string> constants{{"n", index}};
        for (const auto& [name, value] : schedule.parameters)
            constants.emplace(name, numpyNumber(value));
        const std::string step = !schedule.values.empty() ? "step_list[" + index + " % len(step_list)]"
                                 : schedule.formula.empty()
                                     ? "silver(" + index + ")"
                                     : NumpyPrinter({}, {})
                                           .print(Formula(schedule.formula), {}, constants)
                                           .asNumber(NumpyPiece::Grip::Sign);
        const std::string scale = definedIn(rule_).contains("a") ? numpyNumber(setting_.given.at("a")) : "a";
        add("h = " + scale + (step == "1" ? "" : "*" + step));
    }

    void yield(const std::string& point) {
        // The output is measured as it was when the pass began.
        if (!output_.empty() && lines_.size() > passStart_ && !std::exchange(keepsOutput_, true))
            lines_.insert(lines_.begin() + static_cast<std::ptrdiff_t>(passStart_), "    shown = " + output_);
        const std::string shown = output_.empty() ? point : keepsOutput_ ? "shown" : output_;
        if (proximal_) {
            Texts vectors;
            std::ranges::transform(vectors_, std::back_inserter(vectors), NumpyPrinter::nameFor);
            for (const auto& [identity, name] : slopes_)
                vectors.push_back(name);
            add("yield settle(" + point + ", " + joined(vectors, ", ") + ")");
        } else {
            add("yield " + (yieldsPairs() ? point + ", " : "") + shown);
        }
        ++stages_;
    }

    NumpyPiece gradientOrValue(Operation operation, NumpyPiece call, const NumpyPiece& point) {
        uses_[point.identity] += operation == Operation::Gradient ? 1 : 0;
        const int uses = earlierUses_.contains(point.identity) ? earlierUses_.at(point.identity) : 0;
        if (uses > 0 && yielded_.insert(point.identity).second) {
            std::string name = point.code;
            const std::string number = std::to_string(stages_ + 1);
            if (point.grip != NumpyPiece::Grip::Atom || name.ends_with(')'))
                add((name = "point" + number) + " = " + point.code);
            yield(name);
            call.code = (operation == Operation::Gradient ? "grad(" : "f(") + name + ")";
            if (uses > 1 || proximal_)
                add((slopes_[point.identity] = "slope" + number) + " = " +
                    (proximal_ ? "np.append(grad(" + name + "[:-1]), 1)" : "grad(" + name + ")"));
        }
        if (operation == Operation::Gradient && slopes_.contains(point.identity))
            call.code = slopes_.at(point.identity);
        return call;
    }

    NumpyPiece callOf(Operation operation, NumpyPiece call, const NumpyPiece& point) {
        if (operation == Operation::Prox && !setting_.term)
            return point;
        const bool isNewest = operation == (solvesOnly_ ? Operation::ProxF : Operation::Prox);
        if (isNewest && inPass_ && output_ == "newest")
            call.code = "(newest := " + call.code + ")";
        const bool isIteration =
            inPass_ && loops_.empty() && (operation == Operation::Gradient || operation == Operation::Value);
        return isIteration ? gradientOrValue(operation, std::move(call), point) : call;
    }

    void write(std::span<const Statement> statements) {
        const auto hook = [this](auto&&... arguments) { return callOf(arguments...); };
        for (std::size_t i = 0; i < statements.size(); ++i) {
            const Statement& statement = statements[i];
            if (statement.kind == Statement::Kind::Assignment) {
                add(printer_.assign(statement.target, printer_.print(statement.value, hook)));
                continue;
            }
            if (statement.kind == Statement::Kind::While)
                beginLoop(loopAt(statements.subspan(i)));
            for (const std::string& name : loops_.back())
                printer_.forget(name);
            if (statement.kind == Statement::Kind::While) {
                add("while " + printer_.print(statement.value, hook).code + ":");
                indent_ += "    ";
            } else {
                loops_.pop_back();
                indent_.resize(indent_.size() - 4);
            }
        }
    }

    /// A gradient in a loop whose point the loop does not change is an iteration, and is taken before it.
    void beginLoop(std::span<const Statement> loop) {
        const NameSet changed = targetsOf(loop);
        for (const Statement& statement : loop) {
            const std::vector<bool> fixed = callsWithout(statement.value, changed);
            const auto& nodes = statement.value.nodes();
            auto node = nodes.begin();
            printer_.print(
                statement.value, [&](Operation operation, const NumpyPiece& call, const NumpyPiece& point) {
                    node = std::ranges::find(node, nodes.end(), operation, &FormulaNode::operation) + 1;
                    return fixed[static_cast<std::size_t>(node - nodes.begin()) - 1]
                               ? callOf(operation, call, point)
                               : call;
                });
        }
        loops_.push_back(changed);
    }

    const Rule& rule_;
    const NumpySetting& setting_;
    NameSet vectors_;
    NumpyPrinter printer_;
    std::map<std::size_t, int> earlierUses_;
    std::map<std::size_t, int> uses_;
    bool proximal_;
    bool solvesOnly_;
    std::string output_; ///< Empty if the gradients' points are measured.
    std::set<std::size_t> yielded_;
    std::map<std::size_t, std::string> slopes_;
    std::vector<NameSet> loops_; ///< What each open loop changes.
    Texts lines_;
    std::string indent_;
    std::size_t passStart_ = 0;
    std::size_t stages_ = 0;
    bool inPass_ = false;
    bool keepsOutput_ = false;
};

/// x = x − t·∇f(x) has the proximal form x = prox(x − t·∇f(x), t), which is much easier to read.
Rule withPlainProx(Rule rule) {
    Formula& value = rule.pass.front().value;
    const auto& nodes = value.nodes();
    const auto isX = [&](Formula::Index node) {
        return nodes[node].operation == Operation::Variable && value.nameOf(nodes[node]) == "x";
    };
    const FormulaNode root = nodes.back();
    const FormulaNode pull = nodes[root.right];
    if (rule.pass.size() == 1 && rule.pass.front().target == "x" && root.operation == Operation::Subtract &&
        isX(root.left) && pull.operation == Operation::Multiply &&
        nodes[pull.left].operation == Operation::Variable &&
        nodes[pull.right].operation == Operation::Gradient && isX(nodes[pull.right].left)) {
        value.add(Operation::Prox, static_cast<Formula::Index>(nodes.size() - 1), pull.left);
        rule.output = "x";
    }
    return rule;
}

} // namespace

Capability<NumpyRule> numpyRuleOf(const Rule& rule, const NumpySetting& setting) {
    const Rule written = setting.term ? withPlainProx(rule) : rule;
    const NumpyWriter writer(written, setting, NumpyWriter(written, setting, {}).uses());
    if (writer.stages() != compile(rule, {setting.term ? ProxCalls::Made : ProxCalls::Skipped}).stages())
        return Lack{"it spells the point of one gradient in two ways. Give that point a name"};
    return writer.result();
}

} // namespace stepscope::rules
