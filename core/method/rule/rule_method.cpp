// Makes a `Method` from a rule, and finds out how far it can be analysed:
//
//   - Every rule can be run.
//   - A linear rule also has matrices (`StateSpace`), which give its worst cases.
//   - If its extra vectors can be eliminated, it has the α and β of a multistep method (`DerivedRows`).
//   - If its weights also have formulas in n (`LinearPass`), it can be followed to n → ∞.
//
// Where a step fails, the reason is kept and shown to the user.
#include "core/method/rule/rule_method.h"

#include "core/base/lazy.h"
#include "core/method/rule/derived_rows.h"
#include "core/method/rule/linear_passes.h"
#include "core/method/rule/rule_iteration.h"

namespace stepscope::rules {
namespace {

/// More than any analysis of a short run asks for.
constexpr std::size_t leastPasses = 1100;

/// Whether the rule would be linear without its implicit steps.
bool onlySolves(Program program) {
    return std::erase_if(program.pass,
                         [](const Instruction& step) { return step.operation == Operation::ProxF; }) > 0 &&
           program.isLinear();
}

std::ptrdiff_t countOf(const Rule& rule, Operation operation) {
    std::ptrdiff_t count = 0;
    for (const Statement* const statement : rule.statements())
        count += std::ranges::count(statement->value.nodes(), operation, &FormulaNode::operation);
    return count;
}

/// See `Execution::calculusFor`.
std::string useOfCalculus(const Program& program) {
    const auto asks = [&program](Operation operation) {
        return std::ranges::count(program.before, operation, &Instruction::operation) +
                   std::ranges::count(program.pass, operation, &Instruction::operation) >
               0;
    };
    if (asks(Operation::ProxF))
        return "its implicit step";
    if (asks(Operation::Hessian) || asks(Operation::HessianSolve))
        return "its use of the Hessian";
    return program.has(Instruction::Kind::Question) || program.has(Instruction::Kind::Loop) ? "its search"
                                                                                            : "";
}

std::string whyOnlyRun(const Program& program, const Purpose& purpose) {
    if (!program.isLinear())
        return onlySolves(program) ? "its implicit step is analysed only if that gives the one point of the "
                                     "next pass where the gradient is taken and f is measured"
                                   : "the rule is not linear";
    if (program.states.front().size() > StateSpace::mostVectors)
        return "the rule carries more than " + countText(StateSpace::mostVectors, "vector");
    if (purpose.iterations > mostAnalysedIterations)
        return "a rule is analysed only for runs of up to " + countText(mostAnalysedIterations, "iteration");
    return purpose.analysed ? "" : "the rule was only to be run";
}

Method withRows(const std::shared_ptr<const DerivedRows>& rows, Procedure procedure, double scale) {
    const bool hasFormulas = procedure.linear->pass != nullptr;
    const bool implicit = hasFormulas && procedure.linear->pass->implicitStep;
    if (hasFormulas && !rows->exact())
        procedure.limit =
            Lack{"the rule's multistep form magnifies rounding too much to be followed to n → ∞"};
    MultistepForm form{.derived = true, .clockRows = rows->clockRows(), .exact = rows->exact()};
    if (!procedure.limit)
        form.knownRows = rows->count();
    procedure.rows = form;
    Recurrence recurrence = rowlessRecurrence(std::move(procedure));
    const auto fill = [rows]<class T>(const StepInputs<T>& inputs, RowOf<T>& row) {
        row = rows->rowAt(inputs.n);
    };
    recurrence.steps = rows->steps();
    recurrence.implicit = implicit;
    recurrence.fill = {fill, fill};
    if (hasFormulas)
        recurrence.course = [rows](const Method&, const Asymptotics&) { return rows->course(); };
    const auto step = [rows]<class T>(const T& n) { return T(rows->stepAt(math::value(n))); };
    const auto change = [rows]<class T>(const T& n) {
        const double ratio = rows->stepAt(math::value(n) + 1) / rows->stepAt(math::value(n));
        return StepChange<T>{ratio, ratio - 1};
    };
    return {std::move(recurrence), {{step, step}, {change, change}}, scale};
}

Execution::Start startOf(const std::shared_ptr<const BoundRule>& rule, double scale) {
    return [rule, scale](const Method& method, const IterationSetup& setup) {
        return setup.asAnalysed ? startRule(rule, scale, method.scale() / scale, method, setup)
                                : startRule(rule, method.scale(), 1, method, setup);
    };
}

Execution executionOf(const Rule& source, const std::shared_ptr<const BoundRule>& rule, double scale,
                      const Purpose& purpose) {
    const Program& program = rule->program;
    Execution execution{.start = startOf(rule, scale),
                        .vectors = vectorsHeldBy(program),
                        .stages = program.stages(),
                        .linearWithProx = program.isLinear(),
                        .calculusFor = useOfCalculus(program)};
    if (countOf(source, Operation::Prox) == 0)
        return execution;
    const auto withProx = std::make_shared<BoundRule>(*rule);
    withProx->program = compile(source, {.prox = ProxCalls::Made, .watched = purpose.watched});
    if (withProx->program.has(Instruction::Kind::Prox)) {
        execution.startWithProx = startOf(withProx, scale);
        execution.vectors = vectorsHeldBy(withProx->program);
        execution.linearWithProx = withProx->program.isLinear();
    }
    return execution;
}

/// All that is worked out about a linear rule before any analysis.
struct LinearForms {
    Linearity linear;
    std::shared_ptr<const DerivedRows> rows;
    std::optional<Lack> noFormulas;
    std::size_t bytes = 0;
};

LinearForms linearFormsOf(const BoundRule& rule, double scale, std::size_t iterations, const Task& task) {
    const std::size_t count = std::max(iterations + (2 * mostSteps), leastPasses);
    StateSpace states = stateSpaceFrom(rule, scale, count, iterations, task);
    const Capability<LinearPass> pass = linearPassOf(rule, scale);
    LinearForms forms{{.proportional = rule.program.isProportional(),
                       .pass = pass ? std::make_shared<const LinearPass>(*pass) : nullptr}};
    forms.rows = std::make_shared<const DerivedRows>(rule, scale, states, forms.linear.pass, task);
    forms.bytes = (count * sizeof(Row)) + bytesIn(states.passes, states.rests);
    if (forms.rows->count() + 1 < count || !forms.rows->exact() || states.output)
        forms.linear.states = std::move(states);
    if (!pass)
        forms.noFormulas = pass.lack();
    return forms;
}

/// Where a only scales the gradients' weights, the forms are the same for every a. They are then worked out
/// at a = 1 and kept, so that a slider for a need not wait for them.
LinearForms sharedLinearForms(const BoundRule& rule, const Settings& run, std::size_t iterations,
                              const Task& task) {
    static const Memo kept;
    if (!rule.program.isProportional())
        return linearFormsOf(rule, run.valueOr("a", 1.0), iterations, task);
    return *kept.get<LinearForms>(
        run.without({"a"}).fingerprint() + std::to_string(iterations), task,
        [&](const Task& work) { return linearFormsOf(rule, 1, iterations, work); }, 2 * Memo::leastKept,
        [](const LinearForms& forms) { return forms.bytes; });
}

Method methodFrom(const Rule& source, const Settings& run, const Purpose& purpose, const Task& task) {
    const double scale = run.valueOr("a", 1.0);
    const auto rule = std::make_shared<const BoundRule>(
        BoundRule{compile(source, {.watched = purpose.watched}), scheduleKindOf(run).schedule(run),
                  static_cast<double>(purpose.iterations), run.valueOr("L", 1.0), run.valueOr("m", 0.0),
                  run.valueOr("f_star", 0.0)});
    const Execution execution = executionOf(source, rule, scale, purpose);
    const auto onlyRun = [&](const std::string& reason) {
        return Method(rowlessRecurrence(Procedure::onlyRun(execution, {reason})), rule->schedule, scale);
    };
    std::optional<BoundRule> twin;
    if (rule->program.solvesForNextGradient() && countOf(source, Operation::ProxF) == 1)
        twin.emplace(*rule).program = compile(source, {.solves = Solves::AsGradients});
    const BoundRule& analysed = twin ? *twin : *rule;
    if (const std::string reason = whyOnlyRun(analysed.program, purpose); !reason.empty())
        return onlyRun(reason);

    LinearForms forms = sharedLinearForms(analysed, run, purpose.iterations, task);
    // Only its rows tell the analyses that a rule is implicit.
    if (twin && (forms.noFormulas || forms.linear.states))
        return onlyRun(forms.noFormulas ? forms.noFormulas->reason
                                        : "the rule is implicit, and no multistep form was found for it");
    Procedure procedure{{execution, std::move(forms.linear)}};
    if (forms.noFormulas)
        procedure.limit = *forms.noFormulas;
    if (forms.rows->count() >= std::max(purpose.iterations, 2 * mostSteps))
        return withRows(forms.rows, std::move(procedure), scale);
    procedure.rows = Lack{"the rule is linear, but no multistep method of up to 8 steps was found for it"};
    procedure.limit = procedure.rows.lack();
    return {rowlessRecurrence(std::move(procedure)), rule->schedule, scale};
}

} // namespace

Source typedSourceOf(const Settings& run) {
    Source source{run.text("before"), run.text("rule"), run.text("output"),
                  run.valueOr("parameters", Names())};
    for (const auto& [key, value] : run)
        if (key.starts_with(listPrefix))
            source.lists[key.substr(listPrefix.size())] = run.valueOr(key, Vector());
    return source;
}

std::optional<equations::Translation> translationOf(const Settings& run) {
    using Reading = std::optional<equations::Translation>;
    // A reading depends on which names have values, but not on those values. So it outlives a slider's move.
    static const Memo kept;
    Source typed = typedSourceOf(run);
    Texts key{typed.before, typed.rule, typed.output};
    for (const auto& [name, value] : typed.parameters)
        key.push_back(name);
    for (const auto& [name, values] : typed.lists)
        key.push_back(name + "[]");
    Reading read = *kept.get<Reading>(Settings{{"texts", key}}.fingerprint(), Task::unwatched(), [&typed] {
        return equations::areEquations(typed) ? Reading(equations::translate(typed)) : std::nullopt;
    });
    if (read) {
        read->rule.parameters = std::move(typed.parameters);
        read->rule.lists = std::move(typed.lists);
    }
    return read;
}

Rule ruleOf(const Settings& run) {
    const auto read = translationOf(run);
    return read ? read->complete() : parseRule(typedSourceOf(run));
}

Recurrence withOwnProx(Recurrence recurrence, const Source& source) {
    const Program program = compile(parseRule(source), {ProxCalls::Made});
    const auto start = [program](const Method& method, const IterationSetup& setup) {
        // A row's step has the index of its newest point, and a rule's that of its pass.
        const auto step = [own = method.schedule().step,
                           newest = static_cast<double>(method.steps() - 1)]<class T>(const T& n) {
            return std::get<std::function<Schedule::Step<T>>>(own)(T(n + newest));
        };
        return startRule(std::make_shared<const BoundRule>(BoundRule{program, {.step = {step, step}}}),
                         method.scale(), 1, method, setup);
    };
    recurrence.procedure = std::make_shared<const Procedure>(
        Procedure{{Execution{.vectors = vectorsHeldBy(program), .startWithProx = start}}});
    return recurrence;
}

MethodKind withRule(MethodKind kind, const std::function<Rule(const Settings&)>& source) {
    kind.deriveDefaults = [source, own = kind.deriveDefaults](Settings& run, const Constants& constants) {
        if (own)
            own(run, constants);
        const Program program = compile(source(run), {ProxCalls::Made});
        if (program.reads(given::minimum))
            run.set("f_star",
                    constants.minimum ? constants.minimum() : throw InputError("rule", "f* is not known"));
        if (program.reads(given::iterations))
            run.set("N", static_cast<double>(constants.iterations));
        if (program.reads(given::smoothness))
            run.set("L", constants.smoothness());
        if (program.reads(given::convexity))
            run.set("m", constants.strongConvexity());
    };
    kind.procedure = [source](const Settings& run, const Purpose& purpose, const Task& task) {
        return methodFrom(source(run), run, purpose, task);
    };
    kind.ignoresSchedule = [source](const Settings& run) {
        const Program program = compile(source(run));
        return !program.reads(given::h) && !program.reads(given::firstH);
    };
    kind.recurrence = [source](const Settings& run) {
        return methodFrom(source(run), run, {}, Task::unwatched()).recurrence();
    };
    return kind;
}

} // namespace stepscope::rules
